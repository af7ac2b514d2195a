using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;
using RoaCertify.Sdp.Newton;

namespace RoaCertify.Sdp;

/// <summary>
/// The first iterate: in each component X is a multiple of I that is a little larger than its right sides suggest,
/// and Z is the multiple that makes XZ the same everywhere, so the point is perfectly centred.
/// </summary>
internal static unsafe class StartingPoint
{
    // A start ten times too large costs about one iteration, and one ten times too small costs many.
    private const double PrimalFactor = 2;
    private const double DualFactor = 0.3;

    /// <summary>
    /// A cost on X pulls it to the boundary. Z starts this much larger than that cost, so that the first steps
    /// go towards the centre and reach feasibility before the gap has closed.
    /// </summary>
    private const double CostFactor = 80;

    /// <summary>Fills in a point that is zero.</summary>
    public static void Fill(SdpModel model, in Point point)
    {
        double dual = Math.Max(1, CostFactor * Math.Sqrt(Vectors.Dot(model.Cost, model.Cost, model.ConeLength)));
        dual = Math.Max(dual, Math.Max(Vectors.MaxAbs(model.RowNorms, model.RowCount), Vectors.MaxAbs(model.RightSide + model.RowCount, model.FreeCount)));
        double product = PrimalSize(model, 0, model.RowCount) * DualFactor * dual;
        foreach (Component component in (Component[])[.. model.Components, model.LoneRows])
        {
            double primal = PrimalSize(model, component.FirstRow, component.Rows.Count);
            SetDiagonal(component, primal, point.X);
            SetDiagonal(component, product / primal, point.Z);
        }
    }

    private static double PrimalSize(SdpModel model, int firstRow, int rowCount)
    {
        double size = 1;
        for (int row = firstRow; row < firstRow + rowCount; row++)
        {
            size = Math.Max(size, (1 + Math.Abs(model.RightSide[row])) / (1 + model.RowNorms[row]));
        }

        return PrimalFactor * size;
    }

    private static void SetDiagonal(Component component, double value, double* cone)
    {
        new Span<double>(cone + component.FirstScalar, component.ScalarCount).Fill(value);
        foreach (Block block in component.Blocks)
        {
            for (int i = 0; i < block.Size; i++)
            {
                block.Of(cone)[i][i] = value;
            }
        }
    }
}
