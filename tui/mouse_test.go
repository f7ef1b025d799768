package tui

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
)

// locate waits for a text, and gives the cell at its "^", or else its first.
func (s *studio) locate(text string) (x, y int) {
	s.Helper()
	before, after, found := strings.Cut(text, "^")
	if !found {
		before, after = "", text
	}
	s.until(text, true, func(screen string) bool {
		above, _, shown := strings.Cut(screen, before+after)
		x, y = termtext.Width(above[strings.LastIndexByte(above, '\n')+1:]+before), strings.Count(above, "\n")
		return shown
	})
	return x, y
}

func (s *studio) mouse(button tea.MouseButton, action tea.MouseAction, x, y int) {
	s.program.Send(tea.MouseMsg{X: x, Y: y, Button: button, Action: action})
}

// clicks presses the button some times in quick succession, a while after any earlier click.
func (s *studio) clicks(times int, text string) *studio {
	s.Helper()
	x, y := s.locate(text)
	for i := range times {
		clicked := time.Now().Add(time.Hour) // however loaded the machine is
		if i == 0 {
			clicked = time.Time{}
		}
		s.program.Send(probe(func(a *app) { a.pointer.clicked = clicked }))
		s.mouse(tea.MouseButtonLeft, tea.MouseActionPress, x, y)
	}
	return s
}

func (s *studio) click(text string) *studio {
	s.Helper()
	return s.clicks(1, text)
}

func (s *studio) drag(from, to string) *studio {
	s.Helper()
	x, y := s.locate(to)
	s.click(from).mouse(tea.MouseButtonLeft, tea.MouseActionMotion, x, y)
	s.mouse(tea.MouseButtonLeft, tea.MouseActionRelease, x, y)
	return s
}

func (s *studio) wheel(text string, notches int) *studio {
	s.Helper()
	x, y := s.locate(text)
	for range notches {
		s.mouse(tea.MouseButtonWheelDown, tea.MouseActionPress, x, y)
	}
	return s
}

func openPets(t *testing.T) *studio {
	return open(t, "pets/1", `{"Name":"東京猫 Tom","Age":7,"Home":{"City":"Lyon"}}`, "pets/2", `{"Name":"Rex","Age":3,"Owner":"people/1"}`,
		"pets/3", `{"Name":"Ivy","Age":5}`, "people/1", `{"Name":"Ana"}`)
}

func TestClicksSelectAndThenOpen(t *testing.T) {
	s := openPets(t)
	s.click("pets/2").sees("2 of 3", `"Rex"`, "enter open")
	s.click("Rex ").sees("enter open") // another cell of the row
	s.click("Rex ").sees("!enter open", "esc back")
	s.clicks(2, `"Owner"`).sees(`"Ana"`, "from pets/2")
	s.click("People").sees("1 of 1", "enter browse")
	s.click("Pets").clicks(2, "Age ").sees("Age↑")
	s.click("pets/1").click(`▾ "Home"`).sees(`"Home": {1 field}`).click(`▸ "Home"`).sees(`"City": "Lyon"`)
	s.click("3 Indexes").sees("There are no indexes yet").click("Define an index").sees("New index")
}

func TestAClickAsksAsTheKeyDoes(t *testing.T) {
	s := openPets(t)
	s.click("pets/3").clicks(2, "d delete").sees("Delete 1 document")
	for _, under := range []string{"pets/2", "2 Query", "People"} {
		s.click(under).wheel(under, 1).sees("Delete 1 document", "3 of 3")
	}
	s.click("esc cancel").sees("!Delete 1 document").stores("pets/3", `{"Name":"Ivy","Age":5}`)
	s.click("d delete").click("y delete").stores("pets/3", "")
}

func TestTheMouseEditsText(t *testing.T) {
	s := openPets(t)
	s.click("e edit").click("東京^猫").press("-").drag("^Tom", "Tom^\"").press("Kit").clicks(2, "Ly^on").press("Nice")
	s.click("ctrl+s save").stores("pets/1", `{"Name":"東京-猫 Kit","Age":7,"Home":{"City":"Nice"}}`)

	s.press("o", "東京猫/xyz").click("東京^猫/").press("-").sees("東京-猫/xyz").drag("/^xyz", "/xy^z").press("backspace").sees("東京-猫/z")
	s.clicks(2, "猫/z").press("peo").click("│   ^people/1").press("enter").sees(`"Ana"`)
}

func TestTheWheelLeavesTheFocus(t *testing.T) {
	var documents []string
	for i := range 100 {
		documents = append(documents, fmt.Sprint("items/", i+1), fmt.Sprintf(`{"List":[%s"last"]}`, strings.Repeat("0,", 50)))
	}
	s := open(t, documents...)
	s.sees(`!"last"`).wheel(`"List"`, 9).sees(`"last"`, "1 of 100", "enter open")
	s.wheel("items/2 ", 4).sees("13 of 100", "!items/12 ")
	s.click("2 Query").paste("from Items").press("ctrl+r").wheel("items/2 ", 2).sees("7 of 100")
	s.paste(" limit 5").sees("from Items limit 5")
}

func TestClicksInPopupsPickersAndForms(t *testing.T) {
	s := openPets(t)
	s.click("2 Query").press("from P").click("Pets").sees("from Pets").paste(" where Age > $least and Age < $most")
	s.click("│  $^most").press("6").click("$least  ").press("4", "enter").sees("pets/3", "!pets/2")
	s.press("alt+6").click("Back up on a schedule").click("When").press("!").sees("› @daily!").press("esc")
}

// holdKeys starts work that makes input wait.
func (s *studio) holdKeys() (release func()) {
	gate := make(chan struct{})
	s.program.Send(probe(func(a *app) {
		ui.Start(a.env, nil, ui.Work[int]{
			Hold: true, Done: func(int) {},
			Do: func(context.Context, api.ProgressFunc) (int, error) { <-gate; return 0, nil },
		})
	}))
	return func() { close(gate) }
}

func TestAClickThatWaitsMissesWhatCameMeanwhile(t *testing.T) {
	s := openPets(t)
	x, y := s.press("d").locate("y delete")
	s.press("esc").sees("!y delete")
	release := s.holdKeys()
	s.press("d").mouse(tea.MouseButtonLeft, tea.MouseActionPress, x, y)
	release()
	s.sees("Delete 1 document").press("esc").sees("1 of 3")
}

func TestTheMouseCanBeTurnedOff(t *testing.T) {
	s := openWith(t, Options{Backend: memoryBackend(t), NoMouse: true})
	s.click("3 Indexes").sees("!There are no indexes yet").press("3").sees("There are no indexes yet")
}

func TestNoReadEndsInsideAMouseReport(t *testing.T) {
	const report = "\x1b[<65;100;20M"
	for lead := range len(report) {
		from, to, err := os.Pipe()
		sent := strings.Repeat("x", lead) + strings.Repeat(report, 50) + "\x1b"
		must(0, err)
		must(to.WriteString(sent))
		input, buffer, got := &wholeReports{File: from}, make([]byte, 256), ""
		for len(got) < len(sent) {
			if got += string(buffer[:must(input.Read(buffer))]); got != sent && !strings.HasSuffix(got, report) {
				t.Fatalf("a read ended in %q", got[len(got)-len(report):])
			}
		}
		if _, _ = from.Close(), to.Close(); got != sent {
			t.Errorf("read %q", got)
		}
	}
}

func TestClicksInThePaletteAndTheThemePicker(t *testing.T) {
	s := openPets(t)
	s.press(":", "theme").click("│▸^ theme").sees("Themes")
	// The pane under this dialog is not faded.
	s.clicks(2, "pets/3").click("People").sees("Themes", "1 of 3").clicks(2, " ^light ").sees("The theme is light", "1 of 3")
}

func TestClicksAmongColumnsAndDeletedDocuments(t *testing.T) {
	s := openPets(t)
	s.press("C").clicks(2, "· Home.City").sees("✓ Home.City").click("esc done").sees("Home.City", "chosen columns")
	s.remove("pets/1").remove("pets/3").press("D").click("pets/1").click(`"Age": 7`).sees("space fold")
	s.click("pets/3").sees(`"Ivy"`, "enter read")
}

func TestClicksLeadFromTheOverviewThroughAShape(t *testing.T) {
	s := openPets(t)
	s.click("7 Over").clicks(2, "Pets").sees("Shape of Pets").clicks(2, "Owner").sees("Results", "pets/3", "!pets/2")
}
