package suite

import (
	"os"
	"slices"
	"strings"
	"testing"
)

func TestSelection(t *testing.T) {
	var defaults []string
	for _, c := range Catalogue() {
		if !c.Optional {
			defaults = append(defaults, c.Name)
		}
	}
	for args, want := range map[string][]string{
		"":                       defaults,
		"-divzero -bounds":       {"bounds", "divzero"},
		"-bounds -divzero=false": {"bounds"},
		"-nilderef=false":        defaults[1:],
	} {
		s := New()
		if err := s.Flags.Parse(strings.Fields(args)); err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, c := range s.Selected() {
			got = append(got, c.Name)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q selects %v, want %v", args, got, want)
		}
	}
}

func TestEveryCheckIsDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/using/checks.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range Catalogue() {
		if !strings.HasPrefix(c.Doc, "reports ") || !strings.Contains(c.Doc, "\n\t") {
			t.Errorf("the help of %s must start with \"reports\" and have an example:\n%s", c.Name, c.Doc)
		}
		if !strings.Contains(string(manual), "| `"+c.Name+"` |") {
			t.Errorf("the table in docs/using/checks.md lacks %s", c.Name)
		}
	}
}
