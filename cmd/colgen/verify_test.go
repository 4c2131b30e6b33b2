package main

import (
	"encoding/json"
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

// TestVerifyReadsVersion1 holds the format and the hash of an instance to what earlier releases wrote.
func TestVerifyReadsVersion1(t *testing.T) {
	colgen(t, "verify", "../../testdata/workshop.json", "../../testdata/workshop.lp").want(t, 0, "verified: ")
}

func FuzzVerify(f *testing.F) {
	inputs := map[string]string{}
	run := func(stdin string, args ...string) string {
		var stdout output
		execute(f.Context(), args, strings.NewReader(stdin), &stdout, &output{})
		return stdout.String()
	}
	for name, flags := range samples {
		inputs[name] = tempFile(f, "input", run("", append([]string{"generate", name}, strings.Fields(flags)...)...))
		for _, relax := range []string{"--relax=true", "--relax=false"} {
			answer := filepath.Join(f.TempDir(), "answer.json")
			run("", name, inputs[name], relax, "--solution", answer)
			f.Add(name, contentsOf(f, answer))
		}
	}
	f.Fuzz(func(t *testing.T, name, file string) {
		if got := colgenWithInput(t, file, "verify", "-", inputs[name]); got.code != 0 && got.stderr == "" {
			t.Errorf("exit code %d with no reason", got.code)
		}
	})
}
