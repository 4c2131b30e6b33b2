// Package benders solves a problem by Benders decomposition: a master chooses a few variables x, and what is left
// falls into subproblems that are solved one by one, concurrently, and answer with cuts.
//
// There are three ways to state one:
//
//   - [SolveModel] takes an explicit model and the master's variables, which [Detect] can find.
//   - A [Program] is a two-stage stochastic program, whose subproblems are its scenarios. Package smps reads one.
//   - A [Problem] has its subproblems as code.
//
// All run on package decomp's loop and search, with the cuts as lazy rows. Subproblems may have integers: the optimum
// is then proved if the variables that link them to the master are binary. Otherwise the solve ends with a solution, a
// valid bound and the status Limit.
package benders
