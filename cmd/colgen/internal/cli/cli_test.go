package cli

import (
	"runtime/debug"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestVersionIsNeverJustDevel(t *testing.T) {
	commit := debug.BuildSetting{Key: "vcs.revision", Value: "0123456789abcdef0123"}
	devel := debug.Module{Version: "(devel)"}
	for want, info := range map[string]*debug.BuildInfo{
		"v1.2.3":                           {Main: debug.Module{Version: "v1.2.3"}, Settings: []debug.BuildSetting{commit}},
		"commit 0123456789ab":              {Main: devel, Settings: []debug.BuildSetting{commit}},
		"commit 0123456789ab with changes": {Main: devel, Settings: []debug.BuildSetting{commit, {Key: "vcs.modified", Value: "true"}}},
		"unreleased, built with":           {Main: devel},
		"unreleased":                       nil,
	} {
		if got := versionOf(info); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRepeatedNamesEachFlagOnce(t *testing.T) {
	cmd := &cobra.Command{}
	stock := cmd.Flags().Int("stock", 0, "")
	cmd.Flags().Bool("json", false, "")
	cmd.Flags().StringArray("column", nil, "")
	args := strings.Fields("file --stock 1 --column a --json --stock=2 --column b --stock 3 -- --json")
	if err := cmd.ParseFlags(args); err != nil {
		t.Fatal(err)
	}
	if got := Repeated(cmd, args); len(got) != 1 || !strings.HasPrefix(got[0], "--stock ") || *stock != 3 {
		t.Errorf("got %q and a stock of %d", got, *stock)
	}
}

func TestOnlyInputFlagsCanBeSetFromAfar(t *testing.T) {
	var fleet, routes string
	cmd := &cobra.Command{Use: "vrp"}
	InputFlag(cmd, &fleet, "fleet", "")
	OutputFlag(cmd, &routes, "routes", "")
	if SetInput(cmd, "fleet", "a") != nil || SetInput(cmd, "routes", "b") == nil || fleet != "a" || routes != "" {
		t.Errorf("the flags are %q and %q", fleet, routes)
	}
}
