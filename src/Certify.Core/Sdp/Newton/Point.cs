using RoaCertify.Sdp.Dense;
using RoaCertify.Sdp.Model;

namespace RoaCertify.Sdp.Newton;

/// <summary>An iterate or a direction, stored in one piece as (X, y, u, Z).</summary>
internal readonly unsafe struct Point
{
    public readonly double* X;
    public readonly double* Y;
    public readonly double* U;
    public readonly double* Z;
    public readonly int Length;

    public Point(SdpModel model, Arena arena)
    {
        Length = checked((2 * model.ConeLength) + model.RowCount + model.FreeCount);
        X = arena.Zeros<double>(Length);
        Y = X + model.ConeLength;
        U = Y + model.RowCount;
        Z = U + model.FreeCount;
    }
}
