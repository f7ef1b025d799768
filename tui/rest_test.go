package tui

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// sign shows the last text sent to it.
type sign struct{ text string }

func (sign) Init() tea.Cmd  { return nil }
func (s sign) View() string { return s.text }

func (s sign) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	s.text, _ = msg.(string)
	return s, nil
}

func TestTheRendererRestsAndWakes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out := &terminalOutput{}
		program := newRestingProgram(sign{}, tea.WithInput(nil), tea.WithOutput(out), tea.WithoutSignalHandler())
		go func() { must(program.Run()) }()
		defer program.Wait()
		defer program.Quit()
		for _, text := range []string{"first", "second"} {
			program.Send(text)
			time.Sleep(framePeriod)
			if synctest.Wait(); !strings.Contains(out.String(), text) {
				t.Errorf("%q is not drawn within a frame", text)
			}
			// A second listener gets some of the ticks, if there are any.
			time.Sleep(time.Second)
			select {
			case <-tickerOf(program).C:
				t.Error("the renderer still ticks")
			case <-time.After(restingPeriod / 2):
			}
		}
	})
}
