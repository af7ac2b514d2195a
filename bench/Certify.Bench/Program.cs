using System.CommandLine;
using RoaCertify.Bench.Build;
using RoaCertify.Bench.Sdp;

RootCommand root = new("Benchmarks of RoaCertify. Each prints a Markdown table.");
root.Add(SdpCommand.Create());
root.Add(BuildCommand.Create());
return root.Parse(args).Invoke();
