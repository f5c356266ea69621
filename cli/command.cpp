#include "cli/command.hpp"

#include <CLI/CLI.hpp>
#include <patchfuse/patchfuse.hpp>

#include <deque>
#include <iostream>

namespace patchfuse::cli {

void Command::text(const std::string& names, const std::string& shown, std::string& value, const std::string& help,
                   Need need) {
  app_.add_option_function<std::string>(
          names, [&value](const std::string& given) { value = given; }, help)
      ->type_name(shown)
      ->required(need == Need::required);
}

void Command::texts(const std::string& names, const std::string& shown, Names& values, const std::string& help,
                    Need need) {
  CLI::Option* option = app_.add_option(
      names,
      [&values](const CLI::results_t& given) {
        values = given;
        return true;
      },
      help);
  option->type_name(shown)->required(need == Need::required)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  if (!names.starts_with('-')) option->expected(1, -1)->allow_extra_args();
}

void Command::flag(const std::string& names, bool& value, const std::string& help) {
  app_.add_flag(names, value, help);
}

void Command::choice(const std::string& names, const Names& choices, std::string& value, const std::string& help) {
  const auto take = [&value, names, choices](const std::string& given) {
    value = lowercase(given);
    if (!contains(choices, value))
      throw UsageError(concat(names, ": ", quote(given), " is not a choice", suggestion(given, choices)));
  };
  app_.add_option_function<std::string>(names, take, help)->type_name(join(choices, "|"));
}

void Command::number(const std::string& names, const std::string& shown, const Parameter& range,
                     std::optional<double>& value, const std::string& help) {
  const auto take = [&value, names, range](const std::string& given) {
    const Parsed<double> parsed = parse_number(given, range);
    if (const std::string* complaint = std::get_if<std::string>(&parsed))
      throw UsageError(concat(names, ": ", *complaint));
    value = std::get<double>(parsed);
  };
  app_.add_option_function<std::string>(names, take, help)->type_name(shown);
}

void Command::examples(const Names& lines) { app_.footer("Examples:\n  " + join(lines, "\n  ")); }

Status run_command_line(int count, char** arguments, const std::vector<CommandEntry>& entries) {
  CLI::App app("Design distortion as a graph of nodes, compiled into one loop.", "patchfuse");
  app.set_version_flag("--version", concat("patchfuse ", version()));
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  std::deque<Command> commands;
  Names names;
  for (const CommandEntry& entry : entries) {
    entry.describe(commands.emplace_back(*app.add_subcommand(entry.name, entry.summary)));
    names.push_back(entry.name);
  }
  app.footer(
      "PATCH is a YAML file or a preset's name. 'patchfuse COMMAND --help' tells more.\n\nExamples:\n"
      "  patchfuse list presets\n  patchfuse render warm-bass guitar.flac\n  patchfuse edit warm-bass");
  const std::string first = count > 1 ? arguments[1] : "";
  try {
    if (!first.empty() && !first.starts_with('-') && !contains(names, first))
      throw UsageError(concat("unknown command ", quote(first), suggestion(first, names)));
    app.parse(count, arguments);
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (app.got_subcommand(names[i])) return commands[i].run();
    }
    std::cerr << app.help();
    return Status::bad_usage;
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Status::success;
  } catch (const CLI::ParseError& error) {
    std::cerr << "error: " << error.what() << "\n";
  } catch (const UsageError& error) {
    std::cerr << "error: " << error.what() << "\n";
  }
  std::cerr << "See 'patchfuse " << (contains(names, first) ? first + " " : "") << "--help'.\n";
  return Status::bad_usage;
}

}  // namespace patchfuse::cli
