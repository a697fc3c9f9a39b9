#include "tests/support/comma_locale.h"

#include <fmt/format.h>

#include <clocale>
#include <cstdlib>
#include <locale>
#include <stdexcept>

namespace brepair::test {
namespace {

constexpr const char* name = "de_DE.UTF-8";

}  // namespace

CommaLocale::CommaLocale() {
    const std::string command = "localedef -i de_DE -f UTF-8 '" + (folder_ / name).string() + "'";
    if (std::system(command.c_str()) != 0) throw std::runtime_error(command + " failed; install the package locales");
}

CommaLocale::~CommaLocale() {
    if (std::locale().name() == name) std::locale::global(std::locale::classic());
    unsetenv("LOCPATH");
}

std::vector<std::string> CommaLocale::environment() const {
    return {fmt::format("LOCPATH={}", folder_.path().string()), fmt::format("LC_ALL={}", name)};
}

void CommaLocale::adopt() const {
    setenv("LOCPATH", folder_.path().c_str(), 1);
    std::locale::global(std::locale(name));
    if (*std::localeconv()->decimal_point != ',') throw std::runtime_error("the locale has no decimal comma");
}

}  // namespace brepair::test
