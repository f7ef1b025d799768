package mouse_test

import (
	"image"
	"strings"
	"testing"

	"corvid/keymap"
	"corvid/themes"
	"corvid/tui/internal/ui"
	"corvid/tui/internal/ui/mouse"
)

func TestMarksTravelWithTheirText(t *testing.T) {
	styles := &themes.Styles{}
	button := func(text string) string { return mouse.Button(styles, text, keymap.ID(text[:1])) }
	draw := func() string {
		first, second, _ := strings.Cut(button("aa\naa"), "\n")
		panel := ui.Panel{Content: func(int, int) string { return first + "\n--\n" + second + "東" + button("bbbbbb") }}
		return ui.Place(ui.Beside(panel.Draw(styles, 9, 5), "..\n"+button("cc")+"\n..\n"+button("dd")+"\n.."), button("pp\npp"), 8, 0)
	}
	if frame := draw(); strings.Contains(frame, "z") {
		t.Errorf("a frame for the screen has marks: %q", frame)
	}
	areas := mouse.Survey(styles, draw)
	for y, want := range []string{
		"........pp.",
		".aa.....ppc",
		"...........",
		".aa..bbbbdd",
		"...........",
	} {
		got := []byte(strings.Repeat(".", len(want)))
		for x := range got {
			for _, area := range areas.At(image.Pt(x, y)) {
				copy(got[x:], area.Action)
			}
		}
		if string(got) != want {
			t.Errorf("line %d has the areas %s, want %s", y, got, want)
		}
	}
}
