package cli

import (
	"runtime"
	"runtime/debug"
)

// Version names this build: by the module's version, or else by the commit that it was built from.
func Version() string {
	info, _ := debug.ReadBuildInfo()
	return versionOf(info)
}

func versionOf(info *debug.BuildInfo) string {
	const shortCommit = 12 // digits, as in Go's pseudo-versions
	if info == nil {
		info = &debug.BuildInfo{}
	}
	if v := info.Main.Version; v != "" && v != "(devel)" {
		return v
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	commit := settings["vcs.revision"]
	if commit == "" {
		return "unreleased, built with " + runtime.Version() + " from sources of no known commit"
	}
	commit = "commit " + commit[:min(len(commit), shortCommit)]
	if settings["vcs.modified"] == "true" {
		return commit + " with changes"
	}
	return commit
}
