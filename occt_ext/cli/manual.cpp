// write_manual PAGE COMPLETION: writes the man page and the bash completion from the tables that the parser uses.
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdio>

#include "occt_ext/cli/commands.h"
#include "occt_ext/exchange/exchange.h"
#include "version.h"

namespace brepair::cli {
namespace {

std::string roffOf(std::string_view text) {
    std::string roff = "\\&";
    for (const char c : text) {
        switch (c) {
            case '\\': roff += "\\e"; break;
            case '-': roff += "\\-"; break;
            case '\n': roff += "\n\\&"; break;
            default: roff += c;
        }
    }
    return roff;
}

std::string verbatim(std::string_view text) { return fmt::format(".PP\n.nf\n{}\n.fi\n", roffOf(text)); }

std::string sectionOf(const Command& command) {
    std::string text = fmt::format(".SH \"BREPAIR {}\"\n{}.\n.TP\n.I INPUT\n{}.\n", command.name,
                                   roffOf(command.summary), roffOf(command.input));
    std::transform(text.begin(), text.begin() + text.find('\n'), text.begin(), [](char c) { return std::toupper(c); });
    for (const Option& option : command.options)
        text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}.\n",
                            roffOf(fmt::format("{}", fmt::join(option.spellings(), ", "))), roffOf(option.value),
                            roffOf(option.help));
    return text + verbatim(command.details) + verbatim("Exit status:\n" + command.statuses);
}

std::string pageOf(const std::vector<Command>& all) {
    std::string text = fmt::format(
        ".TH BREPAIR 1 \"\" \"brepair {}\" \"User Commands\"\n"
        ".SH NAME\nbrepair \\- turn broken or faceted CAD data into solids\n.SH SYNOPSIS\n",
        version);
    for (const Command& command : all)
        text += fmt::format(".B brepair {}\n.I INPUT\n.RI [ FLAG ...]\n.br\n", command.name);
    text += fmt::format(
        ".B brepair\n.RI [ SUBCOMMAND ]\n.B \\-\\-help\n.br\n.B brepair \\-\\-version\n.SH DESCRIPTION\n{}\n"
        "Results go to standard output; progress, warnings and errors to standard error.\n",
        roffOf(purpose));
    for (const Command& command : all) text += sectionOf(command);
    text += ".SH FORMATS\n";
    for (const Format& format : formats())
        text += fmt::format(".TP\n.B {}\n{}{}\n", format.name,
                            roffOf(fmt::format("{}", fmt::join(format.extensions, ", "))),
                            !format.write  ? "; only read"
                            : !format.read ? "; only written"
                                           : "");
    return text +
           ".SH SEE ALSO\n.BR brepair\\-viewer (1),\nand the folder docs in the documentation of this package.\n";
}

/// The shell's commands that complete the value of `option`.
std::string completionOf(const Option& option) {
    if (!option.choices.empty()) return fmt::format("_brepair_offer -W '{}'", fmt::join(option.choices, " "));
    if (option.value == "FILE") return "_brepair_offer -f";
    return option.value == "DIR" ? "_brepair_offer -d" : "true";
}

std::string completionOf(const std::vector<Command>& all) {
    std::vector<std::string> names;
    std::string values;
    std::string flags;
    for (const Command& command : all) {
        names.push_back(command.name);
        flags += fmt::format("        {}:-*) _brepair_offer -W '--help", command.name);
        for (const Option& option : command.options) {
            for (const std::string& spelling : option.spellings()) {
                if (spelling.starts_with("--")) flags += ' ' + spelling;
                if (!option.value.empty())
                    values +=
                        fmt::format("        {}:{}) {}; return ;;\n", command.name, spelling, completionOf(option));
            }
        }
        flags += "' ;;\n";
    }
    std::vector<std::string_view> extensions;
    for (const Format& format : formats())
        if (format.read) extensions.insert(extensions.end(), format.extensions.begin(), format.extensions.end());
    return fmt::format(R"(# bash completion for brepair

_brepair_offer() {{
    [[ $1 == -W ]] || compopt -o filenames 2>/dev/null
    mapfile -t -O "${{#COMPREPLY[@]}}" COMPREPLY < <(compgen "$@" -- "$word")
}}

_brepair() {{
    local word=$2 flag=$3 index
    COMPREPLY=()
    # Bash makes three words of --flag=value.
    [[ $word != = ]] || word=
    [[ $flag != = ]] || flag=${{COMP_WORDS[COMP_CWORD - 2]}}
    if ((COMP_CWORD == 1)); then
        _brepair_offer -W '{} --help --version'
        return
    fi
    case ${{COMP_WORDS[1]}}:$flag in
{}    esac
    case ${{COMP_WORDS[1]}}:$word in
{}        batch:*) _brepair_offer -f ;;
        *)
            _brepair_offer -f
            for index in "${{!COMPREPLY[@]}}"; do
                case ${{COMPREPLY[index],,}} in
                    *{}) ;;
                    *) [[ -d ${{COMPREPLY[index]/#\~/$HOME}} ]] || unset 'COMPREPLY[index]' ;;
                esac
            done
            COMPREPLY=("${{COMPREPLY[@]}}")
            ;;
    esac
}}

complete -F _brepair brepair
)",
                       fmt::join(names, " "), values, flags, fmt::join(extensions, " | *"));
}

}  // namespace
}  // namespace brepair::cli

int main(int argc, char** argv) {
    using namespace brepair;
    try {
        if (argc != 3) throw std::invalid_argument("name the man page and the completion to write");
        cli::Arguments arguments;
        const std::vector<cli::Command> all = cli::commands(arguments);
        writeText(cli::pageOf(all), argv[1]);
        writeText(cli::completionOf(all), argv[2]);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "write_manual: %s\n", error.what());
        return 1;
    }
}
