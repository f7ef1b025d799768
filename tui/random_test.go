package tui

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"corvid/api"
	"corvid/internal/demo"
	"corvid/internal/termtext/screentest"
	"corvid/keymap"
)

var (
	randomSeeds  = flag.Int("seeds", 8, "how many runs of random input to make")
	randomInputs = flag.Int("inputs", 1000, "how many keys, clicks, pastes and resizes each has")
)

var randomTexts = []string{
	"Orders", "from Orders", "this.Freight++", `{"a":1}`, "Freight > 100", "x", "42", "東京👩‍👩‍👧e\u0301", "a\tb\r\nc", "\x1b[2J\x07\x00\u202e",
	strings.Repeat("long ", 80), strings.Repeat("\n", 60),
}

// monkey makes input that is mostly meaningful where it lands, so that it gets deep into the panes.
type monkey struct{ *rand.Rand }

func oneOf[T any](m monkey, choices []T) T { return choices[m.IntN(len(choices))] }

// outside matches a path that could lead out of the test's folder.
var outside = regexp.MustCompile(`(^|[\s│>›])/|\.\.`)

func (m monkey) next(a *app) tea.Msg {
	msg := m.anything(a)
	key, isKey := msg.(tea.KeyMsg)
	if mouse, isMouse := msg.(tea.MouseMsg); a.dialog != nil && (isMouse && !tea.MouseEvent(mouse).IsWheel() || isKey && !keymap.IsText(key) && !key.Paste) &&
		outside.MatchString(ansi.Strip(a.dialog.Draw(160, 45))) {
		return screentest.Key("esc")
	}
	return msg
}

func (m monkey) anything(a *app) tea.Msg {
	controls := a.controls()
	switch n := m.IntN(100); {
	case n < 2:
		return tea.WindowSizeMsg{Width: oneOf(m, []int{1, 30, 60, 79, 80, 111, 160}) + m.IntN(3), Height: oneOf(m, []int{1, 8, 14, 24, 45}) + m.IntN(3)}
	case n < 17:
		button := oneOf(m, []tea.MouseButton{tea.MouseButtonLeft, tea.MouseButtonLeft, tea.MouseButtonLeft, tea.MouseButtonRight, tea.MouseButtonWheelUp, tea.MouseButtonWheelDown})
		action := oneOf(m, []tea.MouseAction{tea.MouseActionPress, tea.MouseActionPress, tea.MouseActionRelease, tea.MouseActionMotion})
		return tea.MouseMsg{X: m.IntN(a.width + 2), Y: m.IntN(a.height + 2), Button: button, Action: action}
	case n < 22, n < 35 && controls.Typing:
		return screentest.Paste(oneOf(m, randomTexts))
	case n < 42:
		return screentest.Key(oneOf(m, []string{"enter", "down", "down", "tab", "esc", "y"}))
	case n < 80 && len(controls.Bindings) > 0:
		if keys := a.env.Keys.Action(oneOf(m, controls.Bindings).ID).Keys; len(keys) > 0 {
			return screentest.Key(oneOf(m, keys))
		}
	}
	if keys := oneOf(m, a.env.Keys.In(slices.Concat(controls.Scopes, []keymap.Scope{keymap.Global})...)).Keys; len(keys) > 0 && m.IntN(4) > 0 {
		return screentest.Key(oneOf(m, keys))
	}
	return screentest.Key(string(rune('!' + m.IntN('~'-'!'))))
}

// played takes its next input at each turn, and checks every frame.
type played struct {
	*app
	monkey
	t *testing.T
}

type turn chan bool

func (p played) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	taken, isTurn := msg.(turn)
	if isTurn {
		defer close(taken)
		if p.env.Holding() {
			return p, nil // keys would only wait, and land where nobody has looked
		}
		taken <- true
		msg = p.next(p.app)
	}
	_, cmd := p.app.Update(msg)
	lines := strings.Split(p.View(), "\n")
	for _, line := range lines {
		if len(lines) > max(p.height, 1) || ansi.StringWidth(line) > p.width || strings.ContainsAny(ansi.Strip(line), "\x00\x07\t\r\x1b") {
			p.t.Errorf("after %#v the frame does not fit %d×%d, or holds a control character:\n%s", msg, p.width, p.height, p.View())
			break
		}
	}
	return p, cmd
}

// fingerprint changes with any write.
func fingerprint(t *testing.T, backend api.Backend) string {
	db := mainOf(t, backend)
	stats := must(db.Stats(t.Context()))
	var indexes []string
	for _, index := range stats.Indexes {
		if !index.Auto {
			indexes = append(indexes, index.Name, string(index.State))
		}
	}
	return fmt.Sprint(must(backend.Databases(t.Context())), stats.LastEtag, stats.Revisions, stats.Conflicts, stats.Reviews, indexes,
		must(db.Policies(t.Context())), len(must(db.Peers(t.Context()))), must(db.Schedules(t.Context())), must(db.Transformers(t.Context())))
}

func TestRandomInput(t *testing.T) {
	wrote := false
	for seed := range uint64(*randomSeeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			home := t.TempDir()
			t.Chdir(home)
			for _, name := range []string{"HOME", "TMPDIR"} {
				t.Setenv(name, home)
			}
			t.Setenv("VISUAL", "no-such-editor")
			pair := must(demo.Start(t.Context(), func(context.Context, api.Peer) (api.Backend, error) { return nil, api.ErrUnreachable }))
			t.Cleanup(func() { _ = pair.Close() })
			backend, _ := pair.Node(demo.Office)
			options, readOnly, before := Options{Backend: backend}, seed%2 == 1, fingerprint(t, backend)
			if readOnly {
				options.Backend = claimsReadOnly{backend}
			}
			play(t, options, monkey{rand.New(rand.NewPCG(seed, 0))})
			if after := fingerprint(t, backend); readOnly && after != before {
				t.Errorf("read-only mode wrote:\n%s\n%s", before, after)
			} else if after != before {
				wrote = true
			}
		})
	}
	if !wrote {
		t.Error("no run wrote anything, so the read-only ones prove nothing")
	}
}

// claimsReadOnly refuses nothing, so that it is the studio that must not write.
type claimsReadOnly struct{ api.Backend }

func (b claimsReadOnly) Info() api.BackendInfo {
	info := b.Backend.Info()
	info.ReadOnly = true
	return info
}

func play(t *testing.T, options Options, m monkey) {
	out := &terminalOutput{}
	root := must(newApp(t.Context(), options, terminal{out: out, profile: termenv.TrueColor}))
	root.width, root.height = 100, 30
	program := tea.NewProgram(played{root, m, t},
		tea.WithInput(strings.NewReader("")), tea.WithOutput(out), tea.WithoutRenderer(), tea.WithoutSignalHandler(), tea.WithoutCatchPanics(),
		tea.WithFilter(func(_ tea.Model, msg tea.Msg) tea.Msg {
			if _, over := msg.(gameOver); over {
				return tea.QuitMsg{}
			} else if _, quits := msg.(tea.QuitMsg); quits {
				return nil
			}
			return msg
		}))
	go func() {
		defer program.Send(gameOver{})
		for made, giveUp := 0, time.Now().Add(10*giveUpAfter); made < *randomInputs && !t.Failed(); runtime.Gosched() {
			taken := make(turn, 1)
			if program.Send(taken); <-taken {
				made++
			} else if time.Now().After(giveUp) {
				t.Error("the studio holds the keys for good")
			}
		}
	}()
	_, err := program.Run()
	if err := errors.Join(err, root.close()); err != nil {
		t.Error(err)
	}
}

type gameOver struct{}
