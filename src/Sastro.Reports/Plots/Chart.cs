using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Sastro.Reports.Plots;

/// <summary>A point of a line, and the band around it.</summary>
internal readonly record struct Mark(double X, double Y, double Low, double High)
{
    public Mark(double x, double y)
        : this(x, y, y, y)
    {
    }
}

/// <param name="Label">Null keeps it out of the legend.</param>
/// <param name="Marks">In the order of X.</param>
internal sealed record Line(string? Label, IReadOnlyList<Mark> Marks)
{
    /// <summary>Its marks are measurements, which no line should join.</summary>
    public bool IsDots { get; init; }

    /// <summary>Its marks only trace a curve, and get no dots.</summary>
    public bool IsSmooth { get; init; }

    public double DotSize { get; init; } = 2.5;
}

/// <summary>
/// A line chart as SVG. Its texts are Sastro's own: the library reads ^{ and _{ as markup, so users' names go in captions.
/// </summary>
internal sealed partial record Chart(string XTitle, string YTitle, IReadOnlyList<Line> Lines)
{
    private const int MostMarks = 600;
    private const int TileHeight = 200;
    private const int MostDots = 40;
    private const double LeftAxisWidth = 90;
    private const double SignWidth = 7;

    /// <summary>
    /// Okabe and Ito's colours, which colour-blind readers can tell apart, each with a dash of its own for print.
    /// </summary>
    private static readonly (string Colour, double[]? Dashes)[] Pens =
    [
        ("#0072B2", null), ("#D55E00", [7, 3]), ("#009E73", [2.5, 2.5]), ("#CC79A7", [8, 2, 2, 2]), ("#E69F00", [4, 4]),
        ("#000000", [14, 3]), ("#56B4E9", [8, 2, 2, 2, 2, 2]),
    ];

    public int Width { get; init; } = 410;

    public int Height { get; init; } = 270;

    /// <summary>By default it is linear and fits the lines.</summary>
    public Scale? X { get; init; }

    /// <summary>By default it fits the lines and their bands, and is logarithmic where they span decades.</summary>
    public Scale? Y { get; init; }

    /// <summary>A stretch of X to shade from top to bottom.</summary>
    public (double From, double To)? Shaded { get; init; }

    public static IEnumerable<double> Heights(IEnumerable<Line> lines) =>
        lines.SelectMany(line => line.Marks).SelectMany(mark => (double[])[mark.Y, mark.Low, mark.High]);

    /// <summary>Small enough for three in a row.</summary>
    public Chart AsTile() => this with { Width = 310, Height = TileHeight };

    /// <param name="id">Sets its clipping paths apart from those of other charts on a page.</param>
    public string ToSvg(string id)
    {
        Scale x = X ?? Scale.Fit(Lines.SelectMany(line => line.Marks).Select(mark => mark.X), mayBeLog: false);
        Scale y = Y ?? Scale.Fit(Heights(Lines), mayBeLog: true);
        PlotModel model = new()
        {
            DefaultFont = "Arial, Helvetica, sans-serif",
            DefaultFontSize = 13,
            Background = OxyColors.White,
            TextColor = OxyColor.Parse("#333B44"),
            PlotAreaBorderThickness = new(0),
            Padding = new(0, 8, 4, 4),
            Axes = { AxisOf(x, XTitle, AxisPosition.Bottom), AxisOf(y, YTitle, AxisPosition.Left) },
            Legends = { Legend() },
        };
        Mark[][] placed = [.. Lines.Select(line => Thin([.. line.Marks.Select(mark => Place(mark, x, y))], x))];
        foreach ((int index, Mark[] marks) in placed.Index())
        {
            model.Series.Add(Stroke(marks, index));
            if (marks.Any(mark => mark.Low < mark.High))
            {
                model.Annotations.Add(Band(marks, index));
            }
        }

        if (Shaded is (double from, double to))
        {
            // A range too narrow to see is still drawn, or it would look unknown.
            double least = 0.004 * x.High;
            model.Annotations.Add(
                Band([new(x.PositionOf(from) - least, 0, y.Low, y.High), new(x.PositionOf(to) + least, 0, y.Low, y.High)], 0));
        }

        int height = Height + (20 * ((Lines.Count(line => line.Label is not null) + 2) / 3));
        string svg = SvgExporter.ExportToString(model, Width, height, isDocument: true, new TextMeasurer());
        string body = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        body = Coordinates().Replace(body, list => SpareDigits().Replace(list.Value, ""));
        return FormattableString.Invariant(
            $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{height}\" viewBox=\"0 0 {Width} {height}\">")
            + ClipIds().Replace(body, $"{id}-$&").ReplaceLineEndings("\n") + "\n";
    }

    private static Mark Place(Mark mark, Scale x, Scale y) =>
        new(x.PositionOf(mark.X), y.PositionOf(mark.Y), y.PositionOf(mark.Low), y.PositionOf(mark.High));

    /// <summary>
    /// Keeps the ends and the extremes of each narrow column, so that a long run's page is small and hides no spike.
    /// </summary>
    private static Mark[] Thin(Mark[] marks, Scale x) => marks.Length <= MostMarks ? marks :
    [
        .. marks.GroupBy(mark => (int)(mark.X / x.High * MostMarks / 4))
            .SelectMany(column => new[] { column.First(), column.MinBy(at => at.Y), column.MaxBy(at => at.Y), column.Last() }
                .Distinct().OrderBy(mark => mark.X)),
    ];

    private LinearAxis AxisOf(Scale scale, string title, AxisPosition position) => new()
    {
        Position = position,
        Title = scale.IsLog ? $"{title} (log scale)" : title,
        TitleFontSize = 13,
        TitleClippingLength = 1,
        AxisTitleDistance = position == AxisPosition.Left ? 14 : 8,
        AxisTickToLabelDistance = position == AxisPosition.Left ? 4 : 8,
        Minimum = scale.Low - (Margin(position) * scale.High),
        Maximum = (1 + Margin(position)) * scale.High,
        MajorStep = 1,
        MinorStep = 1,
        TickStyle = TickStyle.None,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = OxyColor.Parse("#E1E5EA"),
        LabelFormatter = position == AxisPosition.Left ? scale.LabelOf : Uncrowded(scale),
    };

    /// <summary>Room for a whole dot at an axis' end, which is a larger share of a low chart.</summary>
    private double Margin(AxisPosition position) => position == AxisPosition.Left && Height <= TileHeight ? 0.05 : 0.02;

    /// <summary>Leaves ticks without a label where the labels would run into each other.</summary>
    private Func<double, string> Uncrowded(Scale scale)
    {
        int longest = Enumerable.Range(0, (int)scale.High + 1).Max(tick => scale.LabelOf(tick).Length);
        double room = (Width - LeftAxisWidth) / Math.Max(1, scale.High - scale.Low);
        int stride = (int)Math.Ceiling(((longest * SignWidth) + SignWidth) / room);
        return tick => (int)Math.Round(tick) % stride == 0 ? scale.LabelOf(tick) : "";
    }

    private static Legend Legend() => new()
    {
        LegendPlacement = LegendPlacement.Outside,
        LegendPosition = LegendPosition.TopLeft,
        LegendOrientation = LegendOrientation.Horizontal,
        LegendFontSize = 13,
        LegendSymbolLength = 24,
        LegendItemSpacing = 10,
        LegendLineSpacing = 4,
        LegendPadding = 2,
        LegendMargin = 4,
    };

    private static PolygonAnnotation Band(Mark[] marks, int index)
    {
        var colour = OxyColor.FromAColor(46, OxyColor.Parse(Pens[index % Pens.Length].Colour));
        PolygonAnnotation band = new() { Fill = colour, StrokeThickness = 0, Layer = AnnotationLayer.BelowSeries };
        band.Points.AddRange(marks.Select(mark => new DataPoint(mark.X, mark.High)));
        band.Points.AddRange(Enumerable.Reverse(marks).Select(mark => new DataPoint(mark.X, mark.Low)));
        return band;
    }

    [GeneratedRegex("points=\"[^\"]*\"")]
    private static partial Regex Coordinates();

    [GeneratedRegex(@"(?<=\.\d)\d+")]
    private static partial Regex SpareDigits();

    [GeneratedRegex(@"clipPath\d+")]
    private static partial Regex ClipIds();

    private LineSeries Stroke(Mark[] marks, int index)
    {
        (string colour, double[]? dashes) = Pens[index % Pens.Length];
        LineSeries line = new()
        {
            Title = Lines[index].Label,
            Color = OxyColor.Parse(colour),
            Dashes = dashes,
            StrokeThickness = Lines[index].IsDots ? 0 : 2,
            MinimumSegmentLength = 0,
            MarkerType = (marks.Length <= MostDots && !Lines[index].IsSmooth) || Lines[index].IsDots
                ? MarkerType.Circle : MarkerType.None,
            MarkerSize = Lines[index].DotSize,
            MarkerFill = OxyColor.Parse(colour),
        };
        line.Points.AddRange(marks.Select(mark => new DataPoint(mark.X, mark.Y)));
        return line;
    }

    /// <summary>
    /// The library takes text for narrower than a browser draws it. This gives every sign the width of a digit.
    /// </summary>
    private sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.56 * fontSize * (text?.Length ?? 0), fontSize);
    }
}
