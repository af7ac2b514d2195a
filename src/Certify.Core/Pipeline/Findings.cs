using RoaCertify.Search;
using RoaCertify.Simulation;

namespace RoaCertify.Pipeline;

/// <summary>What simulation and the search found.</summary>
/// <param name="Search">Null if there was no search, or if one of the spec's own requirements is refuted.</param>
/// <param name="Counterexample">A required state that is confirmed to fail.</param>
/// <param name="Suspect">A required state that seemed to fail in simulation, but was not confirmed to.</param>
internal sealed record Findings(SearchResult? Search, Counterexample? Counterexample, Counterexample? Suspect = null);
