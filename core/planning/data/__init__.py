"""Work out which runs some test data can steer, and which data finds most faults in the guards.

The idea is equivalence partitioning. The guard `x > 5 && y` cannot tell x = 6 from x = 600, so a
few values stand for all: x in (4, 5, 6) and y in (true, false). Those are a variable's *domain*.
Over finite domains a guard is a short formula in disjunctive normal form (DNF), and "can these
guards all hold?" is an intersection of sets. No constraint solver is involved.

Read in this order:

1. What a guard means.
   `evaluate`, `coercion`: its result for given values, in each expression language.
2. Which values to consider.
   `inferred_types`: the type of each variable that is read outside guards.
   `domains`, `representatives`, `other_texts`: the domains. `value_sets`: their subsets.
3. Which runs are feasible.
   `dnf`: a guard as DNF clauses. `guards`: the clauses that each transition of the net requires.
   `unknowns`: the opaque parts of guards that must not contradict each other either.
   `abstract_state`, `liveness`, `guard_monitor`: an abstract interpretation along each run.
   `changes`: prefer runs in which automatic tasks leave the variables alone.
   `diagnose`: explanations and warnings.
4. Which values are best.
   `mutants`: small faults in a guard. `candidates`: the inputs worth trying at a decision.
   `scoring`: the mutants that each input kills. `killing_inputs`: mutants as coverage targets.

This package only shows that values exist. `core.script` chooses them for each test.
"""
