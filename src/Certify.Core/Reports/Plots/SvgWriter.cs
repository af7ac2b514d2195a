using System.Globalization;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace RoaCertify.Reports.Plots;

/// <summary>Draws a figure with OxyPlot. The ground is white, so that it reads on any page.</summary>
internal static partial class SvgWriter
{
    private const string Fonts = "Helvetica, Arial, sans-serif";

    /// <summary>An element for a page, which has its own legend. The id keeps its clipping paths apart from those of other figures.</summary>
    public static string Inline(Figure figure, string id, bool small) => Export(Model(figure), figure, small ? 350 : 450, small ? 330 : 410)
        .Replace("\"clipPath", $"\"{id}-", StringComparison.Ordinal).Replace("#clipPath", $"#{id}-", StringComparison.Ordinal);

    /// <summary>A file that stands alone, with a legend.</summary>
    public static string Standalone(Figure figure)
    {
        PlotModel model = Model(figure);
        model.Legends.Add(new Legend { LegendPlacement = LegendPlacement.Outside, LegendPosition = LegendPosition.RightTop, LegendSymbolLength = 22, LegendLineSpacing = 6 });
        return Export(model, figure, 680, 460) + "\n";
    }

    private static PlotModel Model(Figure figure)
    {
        PlotModel model = new()
        {
            Culture = CultureInfo.InvariantCulture,
            DefaultFont = Fonts,
            DefaultFontSize = 13,
            TextColor = OxyColor.Parse("#333333"),
            PlotAreaBorderColor = OxyColor.Parse("#999999"),
            Padding = new(8, 10, 12, 6),
            Axes = { Axis(figure.Window.X, AxisPosition.Bottom), Axis(figure.Window.Y, AxisPosition.Left) },
        };
        foreach (Layer layer in figure.Layers)
        {
            Draw(model, layer.Style, [.. layer.Paths.Select(path => Simplified(path, figure.Window))], figure.Window);
        }

        return model;
    }

    private static LinearAxis Axis(Range range, AxisPosition position)
    {
        int digits = (int)Math.Clamp(3 + Math.Log10(Math.Max(Math.Abs(range.Low), Math.Abs(range.High)) / range.Length), 4, 15);
        return new()
        {
            Position = position,
            Title = range.Name,
            Minimum = range.Low,
            Maximum = range.High,
            IntervalLength = position == AxisPosition.Bottom ? 14 * digits : 50,
            AxisTitleDistance = position == AxisPosition.Bottom ? 4 : 6,
            MinorTickSize = 0,
            MajorTickSize = 4,
            TicklineColor = OxyColor.Parse("#999999"),
            LabelFormatter = value => (Math.Abs(value) < 1e-9 * range.Length ? 0 : value).ToString($"g{digits + 1}", CultureInfo.InvariantCulture),
        };
    }

    private static void Draw(PlotModel model, Style style, Spot[][] paths, Window window)
    {
        OxyColor colour = OxyColor.Parse(style.Colour);
        string? title = paths.Length == 0 || model.Series.Any(series => series.Title == style.Label) ? null : style.Label;
        if (style.IsMark)
        {
            ScatterSeries marks = new() { Title = title, MarkerType = MarkerType.Circle, MarkerSize = style.Width, MarkerFill = colour, MarkerStroke = OxyColors.White };
            marks.Points.AddRange(paths.Select(path => new ScatterPoint(path[0].X, path[0].Y)));
            model.Series.Add(marks);
            return;
        }

        OxyColor fill = OxyColor.FromAColor((byte)(255 * style.Opacity), colour);
        if (style.Opacity > 0 && paths.Length > 0)
        {
            // One polygon, with a seam of no width out to each loop and back, so that holes stay empty.
            model.Annotations.Add(Polygon(paths.SelectMany(loop => loop.Append(paths[0][0])), fill, AnnotationLayer.BelowSeries));
        }

        // An area with no outline still needs a swatch in the legend.
        LineSeries line = new()
        {
            Title = title,
            Color = style.Width > 0 ? colour : fill,
            StrokeThickness = style.Width > 0 ? style.Width : 10,
            Dashes = style.Dashes,
            LineJoin = LineJoin.Round,
            MinimumSegmentLength = 0.2,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
        line.Points.AddRange(paths.Where(_ => style.Width > 0).SelectMany(path => path.Select(spot => new DataPoint(spot.X, spot.Y)).Append(DataPoint.Undefined)));
        model.Series.Add(line);
        foreach (Spot[] head in paths.Where(_ => style.Arrows).Select(path => Arrowhead(path, window, 0.006 + (0.003 * style.Width))).OfType<Spot[]>())
        {
            model.Annotations.Add(Polygon(head, colour, AnnotationLayer.AboveSeries));
        }
    }

    private static PolygonAnnotation Polygon(IEnumerable<Spot> corners, OxyColor fill, AnnotationLayer layer)
    {
        PolygonAnnotation polygon = new() { Fill = fill, StrokeThickness = 0, Layer = layer, MinimumSegmentLength = 0, EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy };
        polygon.Points.AddRange(corners.Select(spot => new DataPoint(spot.X, spot.Y)));
        return polygon;
    }

    // A triangle a short way along the path.
    private static Spot[]? Arrowhead(Spot[] path, Window window, double size)
    {
        double left = 0.07;
        foreach ((Spot from, Spot to) in path.Zip(path.Skip(1)))
        {
            double length = window.Distance(from, to);
            if (length > left)
            {
                (double across, double up) = ((to.X - from.X) / window.X.Length / length, (to.Y - from.Y) / window.Y.Length / length);
                return [Corner(1.3, 0), Corner(-1, 0.8), Corner(-1, -0.8)];

                Spot Corner(double ahead, double aside) => new(
                    from.X + (window.X.Length * (((left + (ahead * size)) * across) - (aside * size * up))),
                    from.Y + (window.Y.Length * (((left + (ahead * size)) * up) + (aside * size * across))));
            }

            left -= length;
        }

        return null;
    }

    // Leaves out each point that is within a tenth of a pixel of the chord past it.
    private static Spot[] Simplified(Spot[] path, Window window)
    {
        List<Spot> kept = [path[0]];
        (double walked, Spot last) = (0, path[0]);
        foreach (Spot spot in path.Skip(1))
        {
            walked += window.Distance(last, spot);
            double chord = window.Distance(kept[^1], spot);
            if ((walked * walked) - (chord * chord) > 4e-7)
            {
                kept.Add(last);
                walked = window.Distance(last, spot);
            }

            last = spot;
        }

        return [.. kept, last];
    }

    // OxyPlot writes a fixed size and four decimals. A view box lets the picture fit any width, and one decimal is enough.
    private static string Export(PlotModel model, Figure figure, int width, int height)
    {
        string svg = SvgExporter.ExportToString(model, width, height, isDocument: false, new WideMeasurer());
        string body = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        body = Points().Replace(body, points => Decimals().Replace(points.Value, "$1"));
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" role=\"img\">"
            + $"<title>{Html.Escape(figure.Title)}</title><rect width=\"100%\" height=\"100%\" rx=\"6\" fill=\"#fff\"/>{Indent().Replace(body, "\n")}";
    }

    [GeneratedRegex("points=\"[^\"]*\"")]
    private static partial Regex Points();

    [GeneratedRegex(@"(\.\d)\d+")]
    private static partial Regex Decimals();

    [GeneratedRegex(@"\r?\n\s*")]
    private static partial Regex Indent();

    /// <summary>OxyPlot's own widths are less than a browser's, which would cut a legend short. This allows each character 0.55 em.</summary>
    private sealed class WideMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.55 * fontSize * text.Length, 1.1 * fontSize);
    }
}
