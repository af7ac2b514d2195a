using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using RoaCertify.Reports.Plots;
using RoaCertify.Tests.Support;

namespace RoaCertify.Tests.Reports;

public sealed class PageTests : IDisposable
{
    private const string Saddles = "states: [θ, v]\ndynamics: {θ: v, v: -θ + θ^3 - v}\nrequire:\n  contains:\n";

    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("x <= 0.55", true)]
    [InlineData("x <= 100", false)]
    public void The_legend_names_a_limit_only_if_it_is_in_view(string limit, bool named)
    {
        string spec = _folder.Write("loop.yaml", Scratch.Cubic(more: $"  within: [{limit}]"));

        Assert.Equal(named, Report.Create([spec], new() { ProofDirectory = _folder["proofs"] }).ToHtml().Contains(">limit</li>", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("paper-example-2", 6, "The slice at x3 = 0.")]
    [InlineData("paper-example-3", 4, "The proof shows that it decreases.")]
    [InlineData("uncertain-shifted", 1, "Drawn for a = 1.125.")]
    [InlineData("discrete-division", 1, "against time")]
    [InlineData("equilibrium-box", 1, "not known exactly")]
    public void A_page_stands_alone_and_its_pictures_are_well_formed(string proof, int figures, string says)
    {
        string page = Report.Create([ExplanationTests.Frozen($"valid/{proof}.json")]).ToHtml();

        Assert.Contains(says, page);
        Assert.Equal(figures, Regex.Count(page, "<figure>"));
        Assert.All(Regex.Matches(page, "<svg.*?</svg>", RegexOptions.Singleline), svg => Assert.NotEmpty(XElement.Parse(svg.Value).Elements()));
        Assert.DoesNotMatch("<script|src=|href=\"(?!#|data:)|url\\((?!#)|@import|NaN|Infinity", page);
        string[] ids = [.. Regex.Matches(page, " id=\"([^\"]*)").Select(match => match.Groups[1].Value)];
        Assert.Equal(ids.Distinct(), ids);
        Assert.All(Regex.Matches(page, "url\\(#([^)]*)"), reference => Assert.Contains(reference.Groups[1].Value, ids));
    }

    [Theory]
    [InlineData("    - ball: {radius: 0.3}\n", "provable", "Theorem")]
    [InlineData("    - ball: {radius: 1.2}\n", "refuted", "required, but fails")]
    [InlineData("    - point: {v: 0.5}\n  within: [θ <= 0.1]\n", "refuted", "The broken limit against time")]
    [InlineData("    - box: {θ: [-0.999, 0.999]}\nsearch: {region_degree: 2, max_iterations: 1}\n", "unproved", "required, not in the region")]
    public void A_spec_gets_its_verdict_and_its_picture_and_no_file_is_written(string requirement, string verdict, string shows)
    {
        string spec = _folder.Write("loop.yaml", Saddles + requirement);
        Report report = Report.Create([spec], new() { ProofDirectory = _folder["proofs"] });
        string page = report.ToHtml();

        Assert.Contains($">{verdict}</span>", page);
        Assert.Contains(shows, page);
        Assert.Equal(verdict == "provable", report.Passed);
        Assert.Equal([spec], Directory.GetFileSystemEntries(_folder.Root));
    }

    [Fact]
    public void A_stored_proof_counts_only_for_the_spec_that_it_covers()
    {
        ProveOptions options = new() { ProofDirectory = _folder["proofs"] };
        string spec = _folder.Write("loop.yaml", Scratch.Cubic());
        Prover.Prove(spec, options);
        (string, DateTime) before = _folder.Snapshot("proofs/loop.proof.json");
        Assert.Contains("loop.yaml: proved", Report.Create([spec], options).ToText());

        _folder.Write("loop.yaml", Scratch.Cubic(k: "0.2"));
        string page = Report.Create([spec], options).ToHtml();

        Assert.Contains(">refuted</span>", page);
        Assert.DoesNotContain("proved region", page);
        Assert.Equal(before, _folder.Snapshot("proofs/loop.proof.json"));
    }

    [Fact]
    public void A_picture_is_the_same_in_every_locale()
    {
        Report report = Report.Create([ExplanationTests.Frozen("valid/uncertain-shifted.json")]);
        (CultureInfo before, string page) = (CultureInfo.CurrentCulture, report.ToHtml());
        CultureInfo other = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (other.NumberFormat.NumberDecimalSeparator, other.NumberFormat.NegativeSign) = (",", "−");
        CultureInfo.CurrentCulture = other;
        try
        {
            Assert.Equal(page, report.ToHtml());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void Level_curves_enclose_the_right_area_and_holes_run_the_other_way()
    {
        Window window = new(new("x", -3, 3), new("y", -3, 3));
        Spot[][] ring = Grid.Sample(window, spot => 0.5 - Math.Abs(double.Hypot(spot.X, spot.Y) - 1.5)).Loops();

        double[] areas = [.. ring.Select(loop => loop.Zip(loop.Skip(1), (a, b) => (a.X * b.Y) - (a.Y * b.X)).Sum() / 2).Order()];
        Assert.Equal([-Math.PI, 4 * Math.PI], areas, (a, b) => Math.Abs(a - b) < 0.01);
    }
}
