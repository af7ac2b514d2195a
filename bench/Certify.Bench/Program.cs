using System.CommandLine;

RootCommand root = new("Benchmarks of RoaCertify. Each prints a Markdown table.");
return root.Parse(args).Invoke();
