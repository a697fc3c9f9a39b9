#include "occt_ext/exchange/quiet_occt.h"

#include <Message.hxx>
#include <Message_Messenger.hxx>

namespace brepair {
namespace {

std::mutex translators;

}  // namespace

// Appending one of OCCT's sequences to another moves its items.
QuietOcct::QuietOcct() : lock_(translators) { printers_.Append(Message::DefaultMessenger()->ChangePrinters()); }
QuietOcct::~QuietOcct() { Message::DefaultMessenger()->ChangePrinters().Append(printers_); }

}  // namespace brepair
