using System.Xml.Linq;

namespace RoaCertify.Tasks;

/// <summary>
/// PrivateAssets="all" keeps the package from a referencing project, so only a project that has it can speak for that
/// one.
/// </summary>
internal static class UngatedProjects
{
    /// <param name="solution">The XML in which a solution's build lists its projects; empty in any other build.</param>
    /// <param name="self">The project that is being built.</param>
    public static IEnumerable<Finding> In(string solution, string self) =>
        from entry in solution.Length > 0 ? XElement.Parse(solution).Elements() : []
        let file = entry.Attribute("AbsolutePath")?.Value
        where file != self && Mentions(file, "<RoaSpec") && LacksThePackage(file)
        from item in new ProjectText(file).Specs.Take(1)
        select new Finding(
            TaskCodes.UngatedProject,
            file,
            "This project has RoaSpec items, but nothing certifies them. "
                + "Give it its own reference to the package RoaCertify.MSBuild.",
            item);

    /// <summary>Only a restored project that imports nothing by hand is known to lack it.</summary>
    private static bool LacksThePackage(string project)
    {
        string assets = Path.Combine(Path.GetDirectoryName(project), "obj", "project.assets.json");
        return File.Exists(assets) && !Mentions(assets, "/RoaCertify.MSBuild.targets") && !Mentions(project, "<Import ");
    }

    private static bool Mentions(string? file, string text) => File.Exists(file) && File.ReadAllText(file).Contains(text);
}
