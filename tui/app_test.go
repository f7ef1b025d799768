package tui

import (
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/muesli/termenv"

	"corvid/api"
	"corvid/themes"
)

func TestHelpAndFooterShowTheKeysThatWorkHere(t *testing.T) {
	s := open(t, "a/1", "{}").sees("e edit", "u undo", "? help", "!ctrl+s")
	s.press("?").sees("Edit the document.", "!Redo the edit").press("G").sees("Leave the studio.")
	s.press("esc", "e").sees("ctrl+s save", "F1 help", "!e edit", "!u undo")
	s.press("f1").sees("Redo the edit", "!Edit the document.")
}

func TestReadOnlyModeSaysWhy(t *testing.T) {
	backend := memoryBackend(t)
	must(mainOf(t, backend).Put(t.Context(), putOf("a/1", "{}")))
	s := openOn(t, api.ReadOnly(backend)).sees("read-only", "a/1", "!e edit")
	s.press("d", "j").sees("cannot delete: the database is open read-only").stores("a/1", "{}")
	s.press("esc").sees("!cannot delete")
}

func TestAPasteIsNeverACommand(t *testing.T) {
	open(t, "a/1", "{}").paste("d").paste("y").paste("q").stores("a/1", "{}").sees("Collections", "!Delete")
}

func TestNarrowWindowsDropPanelsAndATinyOneSaysSo(t *testing.T) {
	s := open(t, "a/1", `{"名前":"東京"}`).sees("Collections", `"東京"`)
	s.resize(80, 24)
	s.sees("Collections", `!"東京"`).press("enter").sees("!Collections", `"東京"`)
	s.resize(30, 8)
	s.sees("too small")
}

func TestTheTerminalsBackgroundChoosesTheTheme(t *testing.T) {
	s := open(t, "a/1", "{}").press("alt+]", "11;rgb:fdfd/f6f6/e3e3", "ctrl+g").sees("Collections", "!Edit")
	styles := make(chan themes.Styles)
	s.program.Send(probe(func(a *app) { styles <- *a.env.Styles }))
	if <-styles != *themes.Light().Styles(termenv.TrueColor) {
		t.Error("the theme is not the light one")
	}
}

// Each screen is checked for its exact size as it is read.
func TestRandomKeysNeverBreakTheScreen(t *testing.T) {
	const everywhere = "j j k l h G g tab tab shift+tab enter enter esc esc esc space / y ? f1 ctrl+s ctrl+r ctrl+d ctrl+f ctrl+z pgdown pgup 東 "
	sizes := [][2]int{{80, 24}, {120, 36}, {40, 12}, {200, 50}, {69, 13}}
	for name, own := range map[string]string{
		"documents": "s e n c d u U H a o r X v alt+1 alt+1 alt+2 - + ] t",
		"query": "alt+2 alt+2 alt+3 ctrl+o ctrl+a alt+x alt+w alt+i alt+l alt+t x r v e up down backspace . $p Orders Orders " +
			".Where(o=>o.Freight>$p) .Include(o=>o.Company) ctrl+r",
		"patch": "alt+4 alt+4 alt+4 alt+2 alt+p P alt+a alt+a alt+o alt+x alt+l ctrl+o ctrl+r a O D e f v r s u up down backspace ctrl+k ctrl+k " +
			"Orders this. $p ;output(this.Freight); ;this.X=1/this.Lines[1].Discount; [{Type:' ]",
		"backups": "alt+6 alt+6 alt+6 alt+1 alt+0 b b B v r R f s e d I I X o x enter up down backspace",
		"indexes": "alt+3 alt+3 alt+3 alt+2 e e n N t t x p R d a s v ctrl+t ctrl+r ctrl+z up down backspace .",
	} {
		t.Run(name, func(t *testing.T) {
			workInSandbox(t)
			keys := strings.Fields(everywhere + own)
			for seed, size := range sizes {
				random, s := rand.New(rand.NewPCG(uint64(seed), 0)), openSample(t)
				s.resize(size[0], size[1])
				for range 400 {
					if key := keys[random.IntN(len(keys))]; !s.couldLeaveSandbox(key) {
						s.press(key).sees()
					}
				}
			}
		})
	}
}

// workInSandbox makes a temporary folder the home, and works too deep in it for a file picker to climb out by chance.
func workInSandbox(t *testing.T) {
	home := t.TempDir()
	work := filepath.Join(home, strings.Repeat("d/", 40))
	writeFile(t, filepath.Join(work, "東京.csv"), "Name,Size\n東京,1\n\x1b[2J,2,3\n")
	t.Setenv("HOME", home)
	t.Chdir(work)
}

// couldLeaveSandbox keeps the paths in dialogs relative, or under ~: they are edited only at the end, and get no slash or dot.
func (s *studio) couldLeaveSandbox(key string) bool {
	inDialog := make(chan bool)
	s.program.Send(probe(func(a *app) { inDialog <- a.dialog != nil }))
	return <-inDialog && (strings.ContainsAny(key, "/.") || key == "ctrl+a")
}
