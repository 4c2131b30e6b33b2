package main

import (
	"context"
	"encoding/json"
	"io"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A leaf is a number in a decoded JSON document.
type leaf struct {
	value float64
	set   func(any)
}

// largestLeaves finds, under each path of field names, the number that is largest in size, unless all are about zero.
func largestLeaves(node any, path string, set func(any), found map[string]leaf) {
	switch node := node.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(node)) {
			largestLeaves(node[key], path+"."+key, func(x any) { node[key] = x }, found)
		}
	case []any:
		for i := range node {
			largestLeaves(node[i], path, func(x any) { node[i] = x }, found)
		}
	case float64:
		if math.Abs(node) > max(math.Abs(found[path].value), 1e-6) {
			found[path] = leaf{node, set}
		}
	}
}

func TestVerifyFailsOnAnyChange(t *testing.T) {
	eachFamily(t, func(t *testing.T, name, input string) {
		for _, relax := range []bool{true, false} {
			answer := filepath.Join(t.TempDir(), "answer.json")
			colgen(t, name, input, "--solution", answer, "--relax="+strconv.FormatBool(relax)).want(t, 0)
			colgen(t, "verify", answer, input).want(t, 0, "verified")
			colgen(t, "verify", answer, generated(t, name, samples[name]+" --seed 99")).want(t, 1, "another instance")

			var file map[string]any
			if err := json.Unmarshal([]byte(contentsOf(t, answer)), &file); err != nil {
				t.Fatal(err)
			}
			wantFailure := func(what string) {
				t.Helper()
				changed, _ := json.Marshal(file)
				if got := colgenWithInput(t, string(changed), "verify", "-", input); got.code != 1 {
					t.Errorf("relax=%v: exit code %d after a change to %s", relax, got.code, what)
				}
			}
			leaves, summary := map[string]leaf{}, file["summary"].(map[string]any)
			largestLeaves(file["answer"], "answer", nil, leaves)
			for _, key := range []string{"objective", "bound"} {
				largestLeaves(summary[key], key, func(x any) { summary[key] = x }, leaves)
			}
			for path, l := range leaves {
				for _, x := range []float64{l.value + math.Ceil(math.Abs(l.value)/2), l.value - math.Ceil(math.Abs(l.value)/2)} {
					l.set(x)
					wantFailure(path + " from " + exact(l.value) + " to " + exact(x))
				}
				l.set(l.value)
			}
			for _, summary["status"] = range []string{"infeasible", "unbounded", "great"} {
				wantFailure("the status")
			}
			summary["status"], file["answer"] = "optimal", map[string]any{}
			wantFailure("the whole answer")
		}
	})
}

func TestVerifyRefusesDamagedFiles(t *testing.T) {
	model, answer := tempFile(t, "m.lp", workshopLP), filepath.Join(t.TempDir(), "answer.json")
	colgen(t, "lp", model, "--solution", answer).want(t, 0)
	good := contentsOf(t, answer)
	for file, want := range map[string]string{
		good[:len(good)/2]: "cut short",
		strings.Replace(good, `"version": 1`, `"version": 2`, 1): "version 2",
		strings.Replace(good, `"lp"`, `"sudoku"`, 1):             `no command "sudoku"`,
		strings.Replace(good, `"doors"`, `"gates"`, 1):           "names",
		strings.Replace(good, `[2,6]`, `[2]`, 1):                 "1 values",
		strings.Replace(good, `[2,6]`, `[2,6.001]`, 1):           "at glass",
	} {
		colgenWithInput(t, file, "verify", "-", model).want(t, 1, want)
	}
	colgen(t, "verify", answer, model, model).want(t, exitUsage, "colgen lp MODEL")
}

// TestVerifyFailsOnAnyClaim covers every status, and the figures that are zero or absent.
func TestVerifyFailsOnAnyClaim(t *testing.T) {
	eachFrozen(t, func(t *testing.T, solution string, inputs []string) {
		var file map[string]any
		if err := json.Unmarshal([]byte(contentsOf(t, solution)), &file); err != nil {
			t.Fatal(err)
		}
		wantFailure := func(object map[string]any, key string, value any) {
			t.Helper()
			before := object[key]
			object[key] = value
			changed, _ := json.Marshal(file)
			object[key] = before
			if got := colgenWithInput(t, string(changed), append([]string{"verify", "-"}, inputs...)...); got.code != 1 {
				t.Errorf("exit code %d after %s changed from %v to %v", got.code, key, before, value)
			}
		}
		summary, answer := file["summary"].(map[string]any), file["answer"].(map[string]any)
		for _, status := range []string{"optimal", "infeasible", "unbounded", "limit"} {
			if status != summary["status"] {
				wantFailure(summary, "status", status)
			}
		}
		if relaxed, ok := answer["relaxed"].(bool); ok {
			wantFailure(answer, "relaxed", !relaxed)
		}
		figures := map[string]any{"objective": summary, "bound": summary, "gap": summary, "need": answer["shortfall"], "capacity": answer["shortfall"]}
		if file["command"] == "vrp" {
			figures["cheapest"] = answer["proof"]
		}
		if arcs, ok := answer["arcs"].([]any); ok {
			figures["load"] = arcs[0]
		}
		for key, holder := range figures {
			if object, ok := holder.(map[string]any); ok {
				x, _ := object[key].(float64)
				wantFailure(object, key, x+0.01)
				wantFailure(object, key, x-0.01)
			}
		}
	})
}

func TestVerifySaysWhatItProved(t *testing.T) {
	for name, want := range map[string][]string{
		"mcf":              {"verified: ", "rigorous"},
		"mcf-infeasible":   {"verified: ", "proof of infeasibility (rigorous"},
		"tsp-relaxed":      {"verified: ", "--relax", "rigorous"},
		"cutstock-relaxed": {"verified: ", "rigorous"},
		"vrp":              {"verified: ", "in floating point"},
		"lp-unbounded":     {"verified: ", "proof of unboundedness (in floating point"},
		"lp-integer":       {"verified in part: ", "in floating point", "not proved: the stated bound 191"},
	} {
		colgen(t, append([]string{"verify", frozenPath(name + ".json")}, frozenInputs(name)...)...).want(t, 0, want...)
	}
	answer := filepath.Join(t.TempDir(), "answer.json")
	odd := tempFile(t, "odd.lp", "min\n x\nst\n 2 x + 2 y = 1\ngeneral\n x y\nend\n")
	colgen(t, "lp", odd, "--solution", answer).want(t, 0, "infeasible")
	colgen(t, "verify", answer, odd).want(t, 0, "nothing to check: ", "not proved: that no integer solution exists")
	colgen(t, "lp", frozenPath("whole.mps"), "--gap", "0.5", "--solution", answer).want(t, 0)
	colgen(t, "verify", answer, frozenPath("whole.mps")).want(t, 0, `"optimal" of colgen lp --gap 0.5`)
	if got := unrounded(math.Nextafter(18880.5, 0)); got != "18,880.499999999996" {
		t.Errorf("a bound just below 18,880.5 is written %s", got)
	}
}

func TestVerifyStopsOnCtrlC(t *testing.T) {
	silent, w := io.Pipe()
	defer func() { _ = w.Close() }()
	ctx, cancel := context.WithCancelCause(t.Context())
	cancel(errInterrupted)
	var stderr output
	code := execute(ctx, []string{"verify", "-", frozenPath("workshop.lp")}, silent, io.Discard, &stderr)
	outcome{code: code, stderr: stderr.String()}.want(t, 1, "is not verified: interrupted")
}

func TestLongListsAreBrokenIntoLines(t *testing.T) {
	compact := `{"answer":{"values":[` + strings.Repeat("0.125,", 1<<19) + `1]}}`
	got := string(layOut([]byte(compact)))
	if strings.Join(strings.Fields(got), "") != compact {
		t.Error("the JSON has changed")
	}
	for line := range strings.Lines(got) {
		if len(line) > 2<<20 {
			t.Fatalf("a line has %d bytes", len(line))
		}
	}
}
