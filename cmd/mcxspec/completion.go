package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/mcxspec/mcxspec/internal/usage"
	"github.com/mcxspec/mcxspec/scenarios"
	"github.com/mcxspec/mcxspec/simulators/reference/faults"
	"github.com/mcxspec/mcxspec/simulators/reference/variations"
)

// candidates are the words that may stand in one place of a command line.
type candidates func(*cobra.Command) []cobra.Completion

// addCompletions tells the shell what the arguments and flags of each command take.
func addCompletions(parent *cobra.Command) {
	for _, cmd := range parent.Commands() {
		if cmd.ValidArgsFunction == nil {
			cmd.ValidArgsFunction = argumentCompletion(cmd)
		}
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if flag.NoOptDefVal == "" {
				// This fails only for a flag that has its own completion, which then stays.
				_ = cmd.RegisterFlagCompletionFunc(flag.Name, flagCompletion(flag))
			}
		})
		addCompletions(cmd)
	}
}

func argumentCompletion(cmd *cobra.Command) cobra.CompletionFunc {
	switch _, operands, _ := strings.Cut(cmd.Use, " "); {
	case strings.Contains(operands, "ID-GLOB"):
		return oneOf(scenarioIDs)
	case strings.Contains(operands, "FAULT-GLOB"):
		return oneOf(faultNames)
	case operands == "ID":
		return oneOf(catalogueIDs, faultNames, variationNames)
	case operands == "[DIR]":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case operands == "" || strings.HasPrefix(operands, "--"):
		return cobra.NoFileCompletions
	}
	return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
}

func flagCompletion(flag *pflag.Flag) cobra.CompletionFunc {
	switch placeholder, _ := pflag.UnquoteUsage(flag); {
	case flag.Name == "fault":
		return oneOf(faultNames)
	case flag.Name == "variation":
		return oneOf(variationNames)
	case flag.Name == "edition":
		return oneOf(editionNames)
	case flag.Name == "usage":
		return oneOf(usageNames)
	case placeholder == "FILE":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	case placeholder == "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	}
	return cobra.NoFileCompletions
}

func oneOf(sources ...candidates) cobra.CompletionFunc {
	return func(cmd *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
		var all []cobra.Completion
		for _, source := range sources {
			all = append(all, source(cmd)...)
		}
		return slices.DeleteFunc(all, func(word string) bool { return !strings.HasPrefix(word, typed) }), cobra.ShellCompDirectiveNoFileComp
	}
}

func complete[T any](items []T, describe func(T) (word, description string)) []cobra.Completion {
	words := make([]cobra.Completion, len(items))
	for i, item := range items {
		words[i] = cobra.CompletionWithDesc(describe(item))
	}
	return words
}

// typedCatalogue includes the --scenarios typed so far. It is empty if they do not load, since a shell has no place for the error.
func typedCatalogue(cmd *cobra.Command) *scenarios.Catalogue {
	own, _ := cmd.Flags().GetStringArray("scenarios")
	// Cobra parses the flags twice when it completes, which doubles a repeatable one.
	catalogue, err := scenarios.Load(slices.Compact(slices.Sorted(slices.Values(own)))...)
	if err != nil {
		return &scenarios.Catalogue{}
	}
	return catalogue
}

func describeScenario(s *scenarios.Scenario) (id, title string) { return s.ID, s.Title }

func scenarioIDs(cmd *cobra.Command) []cobra.Completion {
	return complete(typedCatalogue(cmd).Scenarios, describeScenario)
}

func catalogueIDs(cmd *cobra.Command) []cobra.Completion {
	catalogue := typedCatalogue(cmd)
	return append(complete(slices.Concat(catalogue.Scenarios, catalogue.ClientChecks), describeScenario),
		complete(slices.Concat(catalogue.Requirements, catalogue.ClientRequirements), func(r *scenarios.Requirement) (string, string) { return r.ID, r.Text })...)
}

func faultNames(*cobra.Command) []cobra.Completion {
	return complete(faults.All(), func(f faults.Fault) (string, string) { return f.Name, f.Description })
}

func variationNames(*cobra.Command) []cobra.Completion {
	return complete(variations.All(), func(v variations.Variation) (string, string) { return v.Name, v.Description })
}

func editionNames(*cobra.Command) []cobra.Completion {
	return complete(usage.Editions(), func(e usage.Edition) (string, string) { return string(e), "" })
}

func usageNames(*cobra.Command) []cobra.Completion {
	return complete(usage.All(), func(u *usage.Usage) (string, string) { return u.Name, u.AUID })
}
