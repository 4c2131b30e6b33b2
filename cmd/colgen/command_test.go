package main

import (
	"compress/gzip"
	"context"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"

	"github.com/colgen/colgen/decomp"
	"github.com/colgen/colgen/master"
)

// workshopLP has its optimum of 36 at 2 doors and 6 windows.
const workshopLP = `Maximize
 profit: 3 doors + 5 windows
Subject To
 frames: doors <= 4
 glass: 2 windows <= 12
 assembly: 3 doors + 2 windows <= 18
End
`

// samples has a small instance for each solving command, as arguments of colgen generate.
var samples = map[string]string{
	"mcf":      "--nodes 16 --demands 30",
	"tsp":      "--cities 30 --seed 3",
	"lp":       "--products 12 --resources 4",
	"dw":       "--blocks 3 --variables 6 --rows 3 --linking-rows 2",
	"cutstock": "--orders 6",
	"vrp":      "--customers 9 --per-route 3",
}

// generated writes an instance of a kind, and returns its path.
func generated(t *testing.T, kind, flags string) string {
	t.Helper()
	return tempFile(t, "input", colgen(t, append([]string{"generate", kind}, strings.Fields(flags)...)...).want(t, 0).stdout)
}

// eachFamily runs a test on a sample of every solving command.
func eachFamily(t *testing.T, test func(t *testing.T, name, input string)) {
	for _, s := range solvers() {
		name := s.command().Name()
		t.Run(name, func(t *testing.T) { test(t, name, generated(t, name, samples[name])) })
	}
}

func TestWrongUsage(t *testing.T) {
	model, out := tempFile(t, "m.lp", workshopLP), filepath.Join(t.TempDir(), "out")
	for line, want := range map[string]string{
		"mfc":                        "mcf",
		"lp":                         "colgen lp MODEL",
		"lp MODEL MODEL":             "got 2 files",
		"lp MODEL --gapp 1":          "unknown flag",
		"lp MODEL --gap 5":           "one per cent",
		"lp MODEL --gap NaN":         "--gap",
		"lp MODEL --gap 0,5":         "a number such as",
		"generate tsp --cities 1k":   "a whole number such as",
		"tsp MODEL --warm=":          "needs the name of a file",
		"lp MODEL --time-limit -1":   "positive time",
		"lp MODEL --threads -1":      "--threads",
		"lp MODEL --nats embedded":   "unknown flag",
		"lp MODEL --plot OUT.jpg":    ".svg or .png or .pdf",
		"lp MODEL --checkpoint OUT":  "a linear program has none",
		"mcf - -":                    "only one input",
		"mcf MODEL --objective best": "choose one of",
		"mcf MODEL --nats-ca OUT":    "need --nats",
		"generate":                   "mcf",
		"generate pizza":             "mcf",
		"verify MODEL":               "SOLUTION INPUT",
		"worker":                     "--nats",

		"mcf MODEL --solution OUT.csv --paths OUT.csv": "both name",
	} {
		args := strings.Fields(line)
		for i := range args {
			args[i] = strings.NewReplacer("MODEL", model, "OUT", out).Replace(args[i])
		}
		t.Run(line, func(t *testing.T) { colgen(t, args...).want(t, exitUsage, want, "--help") })
	}
}

func TestHelp(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		colgen(t, append(strings.Fields(cmd.CommandPath())[1:], "--help")...).want(t, 0, "Examples:\n  colgen ")
		for _, line := range commandLines(cmd.Example) {
			line.parse(t)
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(rootCommand())
	colgen(t, "--version").want(t, 0, "colgen version")
	colgen(t, "completion", "bash").want(t, 0, "__start_colgen")
	colgen(t, "__complete", "mcf", "--objective", "").want(t, 0, "concurrent")
}

func TestOutputsAreCheckedFirstAndSpareTheInput(t *testing.T) {
	model := tempFile(t, "m.lp", workshopLP)
	dir := filepath.Dir(model)
	colgen(t, "lp", "no such file", "--solution", filepath.Join(dir, "missing", "a.json")).want(t, 1, "there is no folder")
	colgen(t, "lp", "no such file").want(t, 1, "cannot read no such file")
	colgen(t, "lp", dir).want(t, 1, dir)
	colgen(t, "lp", model, "--write-model", dir+"/./m.lp").want(t, 1, "would replace an input")
	if link := filepath.Join(dir, "link.json"); os.Symlink(model, link) == nil {
		colgen(t, "lp", model, "--solution", link).want(t, 1, "would replace an input")
	}
	redirected, err := os.Open(model)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = redirected.Close() }()
	if code := execute(t.Context(), []string{"lp", "-", "--write-model", model}, redirected, io.Discard, io.Discard); code != 1 {
		t.Errorf("exit code %d for an output that is standard input", code)
	}
	if contentsOf(t, model) != workshopLP {
		t.Error("the input has changed")
	}
}

func TestEveryFamilyReadsGzipFromStandardInput(t *testing.T) {
	eachFamily(t, func(t *testing.T, name, input string) {
		var packed strings.Builder
		z := gzip.NewWriter(&packed)
		_, _ = io.WriteString(z, "\ufeff"+strings.ReplaceAll(contentsOf(t, input), "\n", "\r\n"))
		_ = z.Close()
		answer := filepath.Join(t.TempDir(), "answer.json.gz")
		colgenWithInput(t, packed.String(), name, "-", "--solution", answer).want(t, 0, "optimal")
		colgen(t, "verify", answer, input).want(t, 0, "verified")
	})
}

func TestSolutionIsTheSameForAnyThreadCount(t *testing.T) {
	timings := regexp.MustCompile(`seconds": .*`)
	eachFamily(t, func(t *testing.T, name, input string) {
		var files []string
		for _, threads := range []string{"1", "5"} {
			answer := filepath.Join(t.TempDir(), "answer.json")
			colgen(t, name, input, "--threads", threads, "--solution", answer, "--json").want(t, 0).summary(t)
			files = append(files, timings.ReplaceAllString(contentsOf(t, answer), ""))
		}
		if files[0] != files[1] {
			t.Errorf("one thread wrote\n%s\nand five\n%s", files[0], files[1])
		}
	})
}

func TestFileOfAnotherCommand(t *testing.T) {
	inputs := map[string]string{}
	for name, flags := range samples {
		inputs[name] = generated(t, name, flags)
	}
	for name := range samples {
		for owner, input := range inputs {
			if reader := strings.Replace(owner, "dw", "lp", 1); reader != strings.Replace(name, "dw", "lp", 1) {
				colgen(t, name, input).want(t, 1, "looks like", "colgen "+reader)
			}
		}
	}
	answer := filepath.Join(t.TempDir(), "answer.json")
	colgen(t, "lp", inputs["lp"], "--solution", answer).want(t, 0)
	colgen(t, "lp", answer).want(t, 1, "colgen verify")
	colgen(t, "verify", inputs["lp"], answer).want(t, 1, "looks like an LP model")
	colgen(t, "mcf", inputs["mcf"], "--warm", answer).want(t, 1, "a solution of colgen lp")
	colgen(t, "mcf", "../../testdata/demands.csv", "../../testdata/network.csv").want(t, 1, "it is the DEMANDS of")
}

func TestTimeLimitCountsReading(t *testing.T) {
	silent, w := io.Pipe()
	defer func() { _ = w.Close() }()
	var stdout output
	code := execute(t.Context(), []string{"lp", "-", "--time-limit", "0.01", "--json"}, silent, &stdout, io.Discard)
	got := outcome{code: code, stdout: stdout.String()}.want(t, exitLimit, `"objective":null,"bound":null`).summary(t)
	if got.Status != master.Limit || got.Reason != "time limit while reading" {
		t.Errorf("got %v: %s", got.Status, got.Reason)
	}
}

func TestNodeLimitAndCheckpoint(t *testing.T) {
	input := generated(t, "lp", "--products 12 --resources 4 --integer")
	dir := t.TempDir()
	saved, answer := filepath.Join(dir, "saved"), filepath.Join(dir, "answer.json")
	want := colgen(t, "lp", input, "--json").want(t, 0).summary(t)
	colgen(t, "lp", input, "--node-limit", "3", "--checkpoint", saved, "--solution", answer).want(t, exitLimit, "stopped (node limit)")
	colgen(t, "verify", answer, input).want(t, 0)
	got := colgen(t, "lp", input, "--checkpoint", saved, "--json").want(t, 0, "resuming from").summary(t)
	if *got.Objective != *want.Objective {
		t.Errorf("resumed to %v, want %v", *got.Objective, *want.Objective)
	}
	before := contentsOf(t, saved)
	colgen(t, "lp", generated(t, "lp", "--integer"), "--checkpoint", saved).want(t, 1, "another instance")
	colgen(t, "lp", input, "--checkpoint", answer).want(t, 1, "not a colgen checkpoint")
	colgen(t, "lp", input, "--checkpoint", input).want(t, 1, "would replace an input")
	if contentsOf(t, saved) != before {
		t.Error("a refused checkpoint has changed")
	}
}

// TestMain turns the test binary into colgen, for the tests that need a process.
func TestMain(m *testing.M) {
	if os.Getenv("COLGEN_TEST_AS_COMMAND") != "" {
		main()
	}
	if err := os.Unsetenv(tokenVariable); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

// A process is colgen at work beside the test, which ends it.
type process struct {
	*exec.Cmd
	stdout, stderr output
}

func startProcess(t *testing.T, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	p := &process{Cmd: exec.CommandContext(ctx, os.Args[0], args...)}
	p.Env, p.Stdout, p.Stderr = append(os.Environ(), "COLGEN_TEST_AS_COMMAND=1"), &p.stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cancel()
		_ = p.Wait()
	})
	return p
}

// await returns the match of a pattern, once it is on the process's standard error.
func (p *process) await(t *testing.T, pattern string) string {
	t.Helper()
	re := regexp.MustCompile(pattern)
	eventually(t, func() bool { return re.MatchString(p.stderr.String()) }, &p.stderr)
	return re.FindString(p.stderr.String())
}

func eventually(t *testing.T, done func() bool, log *output) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > 30*time.Second {
			t.Fatalf("still waiting, after:\n%s", log)
		}
	}
}

// stop sends a signal, and waits for the end.
func (p *process) stop(t *testing.T, signal os.Signal) outcome {
	t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		t.Skip(err) // Windows sends none
	}
	_ = p.Wait()
	return outcome{p.ProcessState.ExitCode(), p.stdout.String(), p.stderr.String()}
}

func TestCtrlCStopsWithTheBestAnswer(t *testing.T) {
	input := generated(t, "lp", "--products 400 --resources 100 --integer")
	dir := t.TempDir()
	saved, answer := filepath.Join(dir, "saved"), filepath.Join(dir, "answer.json")
	p := startProcess(t, "lp", input, "--json", "--checkpoint", saved, "--solution", answer)
	eventually(t, func() bool { _, err := os.Stat(saved); return err == nil }, &p.stderr)
	if got := p.stop(t, os.Interrupt).want(t, exitLimit).summary(t); got.Reason != "interrupted" || got.Bound == nil {
		t.Errorf("stopped for %q with the bound %v", got.Reason, got.Bound)
	}
	colgen(t, "verify", answer, input).want(t, 0)
}

func TestNamesStayText(t *testing.T) {
	const formula, markup = "=1+1", "<b>&\x1b[2J"
	network := tempFile(t, "net.csv", "from,to,cost,capacity\n"+formula+","+markup+",1,5\n"+formula+","+markup+",2,\n")
	demands := tempFile(t, "demands.csv", "from,to,demand\n"+formula+","+markup+",7\n")
	dir := t.TempDir()
	table, picture, model := filepath.Join(dir, "a.csv"), filepath.Join(dir, "a.svg"), filepath.Join(dir, "a.lp")
	got := colgen(t, "mcf", network, demands, "--solution", table, "--plot", picture, "--write-model", model).want(t, 0, `\x1b[2J`)
	if strings.Contains(got.stdout+got.stderr+contentsOf(t, table)+contentsOf(t, picture)+contentsOf(t, model), "\x1b") {
		t.Error("an escape code got out")
	}
	if rows, err := csv.NewReader(strings.NewReader(contentsOf(t, table))).ReadAll(); err != nil || rows[1][0] != "'"+formula {
		t.Errorf("got %q, %v", rows, err)
	}
	for d := xml.NewDecoder(strings.NewReader(contentsOf(t, picture))); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if element, _ := token.(xml.StartElement); err != nil || element.Name.Local == "b" {
			t.Fatalf("the picture has %v, %v", token, err)
		}
	}
	if s := colgen(t, "lp", model, "--json").want(t, 0).summary(t); *s.Objective != 9 {
		t.Errorf("the written model has the optimum %v", *s.Objective)
	}
}

func TestNumbersForPeople(t *testing.T) {
	for x, want := range map[float64]string{
		18880.5: "18,880.5", -1e6: "-1,000,000", 1.0 / 3: "0.3333333333", 999.99999999999: "1,000", 1e-7: "1e-07", math.Inf(-1): "-inf",
	} {
		if got := num(x); got != want {
			t.Errorf("%v is written %s", x, got)
		}
	}
	state := &decomp.Progress{Objective: 1250, Bound: 1000, OpenNodes: 1, Stats: decomp.Stats{Rounds: 2}}
	if got := progressLine(state, time.Second); got != "1.0 s  best 1,250  bound 1,000  gap 20%  1 open node  2 rounds" {
		t.Errorf("got %s", got)
	}
}

func TestLibrariesLinkNoCommandDependency(t *testing.T) {
	const module = "github.com/colgen/colgen/"
	out, err := exec.Command("go", "list", "-deps", module+"decomp/...", module+"problems/...", module+"master/...").Output()
	if err != nil {
		t.Skip("go list:", err)
	}
	if found := regexp.MustCompile(`.*(nats-io|spf13|v1/plot).*`).Find(out); found != nil || !strings.Contains(string(out), module+"pricing\n") {
		t.Errorf("the libraries import %s", found)
	}
}
