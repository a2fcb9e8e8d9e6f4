package suites

import (
	"embed"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/mcxspec/mcxspec/internal/files/nearest"
	"github.com/mcxspec/mcxspec/reports"
	"github.com/mcxspec/mcxspec/scenarios"
)

// A profile's file is named NAME@VERSION, and never changes once it is released.
//
//go:embed profiles/*.yaml
var profileFiles embed.FS

// profilePart is the mandatory part of a profile, or one of its options.
type profilePart struct {
	// Usages and Protection say which scenarios belong to an option alone.
	Usages     []string
	Protection bool
	// Mandatory must be tested, EachUsage on each of the usages named, and Conditional only where the server gives occasion.
	Mandatory, Conditional []string
	EachUsage              map[string][]string `yaml:"each-usage"`
	// Strict are broken by a warning too.
	Strict []string
}

type profile struct {
	reports.Profile
	unclaimed []profilePart
}

// findProfile reads NAME[@VERSION][+OPTION...]. The default version is the first, so that a gate never changes by itself.
func findProfile(spec string) (*profile, error) {
	words := strings.Split(strings.ReplaceAll(spec, ",", "+"), "+")
	name, version, versioned := strings.Cut(words[0], "@")
	if !versioned {
		version = "1"
	}
	source, err := profileFiles.ReadFile("profiles/" + name + "@" + version + ".yaml")
	if err != nil {
		files, _ := fs.Glob(profileFiles, "profiles/*") // the pattern is sound
		for i, file := range files {
			files[i] = strings.TrimSuffix(path.Base(file), ".yaml")
		}
		return nil, fmt.Errorf("there is no profile %q; the profiles are %s", words[0], strings.Join(files, ", "))
	}
	var file struct {
		Version     int
		profilePart `yaml:",inline"`
		Options     map[string]profilePart
	}
	if err := yaml.Unmarshal(source, &file); err != nil {
		return nil, err
	}
	p, options := &profile{Profile: reports.Profile{Name: name, Version: file.Version}}, slices.Sorted(maps.Keys(file.Options))
	for _, option := range words[1:] {
		if !slices.Contains(options, option) {
			return nil, fmt.Errorf("the profile %s has no option %q%s; its options are: %s", name, option, nearest.Hint(option, options), strings.Join(options, ", "))
		}
	}
	p.add(file.profilePart)
	for _, option := range options {
		if slices.Contains(words[1:], option) {
			p.Options = append(p.Options, option)
			p.add(file.Options[option])
		} else {
			p.Unclaimed, p.unclaimed = append(p.Unclaimed, option), append(p.unclaimed, file.Options[option])
		}
	}
	return p, nil
}

func (p *profile) add(part profilePart) {
	for _, id := range slices.Concat(part.Mandatory, slices.Sorted(maps.Keys(part.EachUsage)), part.Conditional) {
		i := p.index(id)
		if i < 0 {
			i, p.Duties = len(p.Duties), append(p.Duties, reports.Duty{Requirement: id, Conditional: true})
		}
		duty := &p.Duties[i]
		duty.Conditional, duty.Strict = duty.Conditional && slices.Contains(part.Conditional, id), duty.Strict || slices.Contains(part.Strict, id)
		duty.Usages = slices.Compact(slices.Sorted(slices.Values(slices.Concat(duty.Usages, part.EachUsage[id]))))
	}
}

func (p *profile) index(requirement string) int {
	return slices.IndexFunc(p.Duties, func(d reports.Duty) bool { return d.Requirement == requirement })
}

// covers reports whether a scenario bears on the profile, and on no option that is not claimed.
func (p *profile) covers(s *scenarios.Scenario) bool {
	for _, option := range p.unclaimed {
		for _, document := range s.Documents {
			if slices.Contains(option.Usages, document.Value.Usage) {
				return false
			}
		}
		if option.Protection && slices.ContainsFunc(s.Steps, func(step scenarios.Step) bool { return step.Protection != "" }) {
			return false
		}
	}
	return s.Server() == p.Name && s.Parts == nil && slices.ContainsFunc(s.Requirements(), func(id string) bool { return p.index(id) >= 0 })
}
