#include "occt_ext/job/choice_json.h"

namespace brepair {

Json choiceAsJson(const Choice& choice) {
    Json json{{"action", nameOf(choice.action)}};
    if (choice.other) json["other"] = toString(*choice.other);
    if (choice.value) json["value"] = *choice.value;
    return json;
}

Json overrideAsJson(const DecisionId& id, const Choice& choice) {
    Json json{{"id", toString(id)}};
    json.update(choiceAsJson(choice));
    return json;
}

}  // namespace brepair
