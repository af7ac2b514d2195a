using System.CommandLine;
using System.CommandLine.Parsing;
using System.Runtime;
using System.Runtime.InteropServices;
using System.Text;
using RoaCertify.Cli.Build;
using RoaCertify.Cli.Commands;
using RoaCertify.Pipeline;
using RoaCertify.Tasks;

namespace RoaCertify.Cli;

/// <summary>The roa-certify command.</summary>
internal static class Program
{
    /// <summary>Runs a command line and returns its exit code.</summary>
    public static int Run(string[] args, Terminal terminal)
    {
        try
        {
            return args is [BuildProtocol.Command, _, string requests]
                ? BuildRun.Run(requests, terminal)
                : Parse(args, terminal);
        }
        catch (UsageException fault)
        {
            return terminal.Refuse(fault.Message);
        }
        catch (OperationCanceledException)
        {
            terminal.Report(Messages.Cancelled(Terminal.ToolName));
            return ExitCode.Failed;
        }
        catch (Exception fault)
        {
            terminal.Report(Batch.Crash(Terminal.ToolName, fault));
            return ExitCode.BadInput;
        }
    }

    /// <summary>
    /// Runs a command line as a process does, in whichever copy of this assembly <see cref="Main"/> has chosen.
    /// </summary>
    public static int RunOnConsole(string[] args)
    {
        // The first Ctrl-C or SIGTERM ends the search with the best checked result. A second Ctrl-C ends the process.
        // A second SIGTERM does not: a supervisor may send one to the process and one to its group, and has SIGKILL for
        // that.
        using CancellationTokenSource interrupt = new();
        using PosixSignalRegistration onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using PosixSignalRegistration onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        return Run(args, new Terminal(
            Writer(Console.IsOutputRedirected, Console.OpenStandardOutput, () => Console.Out),
            Writer(Console.IsErrorRedirected, Console.OpenStandardError, () => Console.Error),
            interrupt.Token)
        {
            Interactive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        });

        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = signal.Signal == PosixSignal.SIGTERM || !interrupt.IsCancellationRequested;
            interrupt.Cancel();
        }

        // Files and pipes get UTF-8 whatever the locale.
        static TextWriter Writer(bool redirected, Func<Stream> open, Func<TextWriter> console) => redirected
            ? TextWriter.Synchronized(new StreamWriter(open(), new UTF8Encoding(false)) { AutoFlush = true })
            : console();
    }

    private static int Main(string[] args)
    {
        if (Precompiled.EntryPoint() is { } precompiled)
        {
            return precompiled(args);
        }

        // Without images, an unchanged build's time is mostly just-in-time compilation. With the last run's profile, a
        // second core does it ahead of need. Beside images a profile only costs time, as it compiles the portable
        // assemblies.
        if (args is [BuildProtocol.Command, string profile, _])
        {
            ProfileOptimization.SetProfileRoot(Path.GetDirectoryName(profile)!);
            ProfileOptimization.StartProfile(Path.GetFileName(profile));
        }

        return RunOnConsole(args);
    }

    private static int Parse(string[] args, Terminal terminal)
    {
        RootCommand root = new("Proves regions of attraction, and checks the proofs in exact arithmetic.")
        {
            ProveCommand.Create(terminal),
            VerifyCommand.Create(terminal),
            ExplainCommand.Create(terminal),
            ReportCommand.Create(terminal),
            BaselineCommand.Create(terminal),
            InitCommand.Create(terminal),
        };
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        RefuseOptionsAsValues(parsed, args);
        if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            string errors = string.Join(' ', parsed.Errors.Select(error => error.Message));
            return terminal.Refuse($"{errors} See 'roa-certify --help'.");
        }

        int code = parsed.Invoke(new()
        {
            Output = terminal.Out,
            Error = terminal.Error,
            EnableDefaultExceptionHandler = false,
        });
        return args.Length == 0 ? ExitCode.BadInput : code;
    }

    // The parser gives an option the next word, whatever that is, so a forgotten value would silently switch the next
    // option off.
    private static void RefuseOptionsAsValues(ParseResult parsed, string[] args)
    {
        foreach (OptionResult option in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            Token? swallowed = option.Tokens
                .FirstOrDefault(token => token.Value is ['-', _, ..] && !IsAttached(option, token.Value));
            if (swallowed is not null)
            {
                throw new UsageException(
                    $"{option.Option.Name} needs a value, and {SafeText.Quote(swallowed.Value)} reads as an option. "
                    + $"Join a value that starts with '-' to its option, as in {option.Option.Name}=VALUE.");
            }
        }

        bool IsAttached(OptionResult option, string value) => args.Contains($"{option.Option.Name}={value}");
    }
}
