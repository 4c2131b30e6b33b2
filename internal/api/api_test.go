package api

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const listing = "api.txt"

var update = flag.Bool("update", false, "add the new names to "+listing)

func TestTheAPIIsAsPromised(t *testing.T) {
	data, err := os.ReadFile(listing)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
	var present []string
	for _, pkg := range publicPackages(t) {
		present = append(present, describe(pkg)...)
	}
	for _, line := range without(promised, present) {
		t.Errorf("gone or changed, which breaks the programs that use it: %s", line)
	}
	added := without(present, promised)
	if *update {
		all := slices.Sorted(slices.Values(append(promised, added...)))
		if err := os.WriteFile(listing, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range added {
		t.Errorf("new; unexport it, or promise it for good with -update: %s", line)
	}
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

// publicPackages loads, from the compiler's export data, each package that another module can import.
func publicPackages(t *testing.T) []*types.Package {
	list := exec.CommandContext(t.Context(), "go", "list", "-export", "-f", "{{.Name}}\t{{.ImportPath}}\t{{.Dir}}\t{{.Export}}", "../../...")
	list.Stderr = t.Output()
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	var packages []*types.Package
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		name, path, dir, export := fields[0], fields[1], fields[2], fields[3]
		if name == "main" || strings.Contains(path+"/", "/internal/") {
			continue
		}
		// Looking at the folder makes go test drop its cached result when a file there changes.
		if _, err := os.ReadDir(dir); err != nil {
			t.Fatal(err)
		}
		open := func(string) (io.ReadCloser, error) { return os.Open(export) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(path)
		if err != nil {
			t.Fatal(err)
		}
		packages = append(packages, pkg)
	}
	return packages
}

// describe gives a line for each exported constant, variable, function, type, field and method.
func describe(pkg *types.Package) (lines []string) {
	add := func(name, format string, args ...any) {
		lines = append(lines, pkg.Name()+"."+name+" "+fmt.Sprintf(format, args...))
	}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			add(name, "const %s = %s", spell(object.Type()), object.Val())
		case *types.Var:
			add(name, "var %s", spell(object.Type()))
		case *types.Func:
			add(name, "%s", spell(object.Type()))
		case *types.TypeName:
			if s, ok := object.Type().Underlying().(*types.Struct); ok {
				add(name, "type struct")
				for i := range s.NumFields() {
					if f := s.Field(i); f.Exported() {
						add(name+"."+f.Name(), "%s", field(f, s.Tag(i)))
					}
				}
			} else { // an interface is one line, since a further method would break those who implement it
				add(name, "type %s", spell(object.Type().Underlying()))
			}
			if named, ok := object.Type().(*types.Named); ok {
				for m := range named.Methods() {
					if m.Exported() {
						add(name+"."+m.Name(), "method of %s, %s", spell(m.Signature().Recv().Type()), spell(m.Type()))
					}
				}
			}
		}
	}
	return lines
}

func field(f *types.Var, tag string) string {
	kind := "field"
	if f.Embedded() {
		kind = "embedded"
	}
	return strings.TrimSpace(kind + " " + spell(f.Type()) + " " + tag)
}

// spell writes a type without the names of its parameters, which are free to change.
func spell(t types.Type) string { return types.TypeString(unnamed(t), (*types.Package).Name) }

func unnamed(t types.Type) types.Type {
	switch t := t.(type) {
	case *types.Signature:
		return types.NewSignatureType(nil, nil, nil, unnamedTuple(t.Params()), unnamedTuple(t.Results()), t.Variadic())
	case *types.Interface:
		var methods []*types.Func
		for m := range t.Methods() {
			methods = append(methods, types.NewFunc(token.NoPos, m.Pkg(), m.Name(), unnamed(m.Type()).(*types.Signature)))
		}
		return types.NewInterfaceType(methods, nil)
	}
	return t
}

func unnamedTuple(t *types.Tuple) *types.Tuple {
	var vars []*types.Var
	for v := range t.Variables() {
		vars = append(vars, types.NewParam(token.NoPos, nil, "", unnamed(v.Type())))
	}
	return types.NewTuple(vars...)
}
