using System.CommandLine;
using RoaCertify.Bench.Build;
using RoaCertify.Bench.Sdp;
using RoaCertify.Bench.Specs;
using RoaCertify.Bench.Truths;

RootCommand root = new("Benchmarks of RoaCertify. Each prints a Markdown table.");
root.Add(SdpCommand.Create());
root.Add(BuildCommand.Create());
root.Add(SpecsCommand.Create());
root.Add(CompareCommand.Create());
root.Add(RandomCommand.Create());
root.Add(TruthsCommand.Create());
root.Add(GrowthCommand.Create());
root.Add(TermsCommand.Create());
Array.ForEach(Measurement.ChildCommands(), root.Add);
return root.Parse(args).Invoke();
