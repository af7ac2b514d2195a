using System.CommandLine;
using System.Text;
using RoaCertify.Pipeline;

namespace RoaCertify.Cli.Commands;

/// <summary>roa-certify init [SPEC]</summary>
internal static class InitCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> spec = new("SPEC") { Description = "The file to create.", DefaultValueFactory = _ => "spec.yaml" };
        Command command = new("init", "Write a commented starter spec that is proved as it stands.") { spec };
        command.SetAction(parsed =>
        {
            string path = Settings.Files([parsed.GetRequiredValue(spec)])[0];
            if (Path.Exists(path))
            {
                throw new UsageException($"'{path}' exists, and init never overwrites. Give the name of a new file.");
            }

            using StreamReader starter = new(typeof(InitCommand).Assembly.GetManifestResourceStream("starter.yaml")!);
            string text = starter.ReadToEnd().Replace("STEM", SafeText.OneLine(Path.GetFileNameWithoutExtension(path)), StringComparison.Ordinal);
            if (!terminal.TryWrite(path, Encoding.UTF8.GetBytes(text)))
            {
                return ExitCode.BadInput;
            }

            terminal.Say($"Wrote {path}. Next: {Messages.Command("prove", path, new())}");
            return ExitCode.Passed;
        });
        return command;
    }
}
