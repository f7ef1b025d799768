package tui

import (
	"io"
	"os"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"corvid/themes"
)

// The studio asks the terminal for its background colour and does not wait: a silent terminal or a
// slow link then costs nothing. Bubble Tea takes the reply for keys, so it is picked out of them.

func themeFromEnvironment() themes.Theme {
	if colours := os.Getenv("COLORFGBG"); strings.HasSuffix(colours, ";15") || strings.HasSuffix(colours, ";7") {
		return themes.Light()
	}
	return themes.Dark()
}

func askForBackground(out io.Writer) tea.Cmd {
	return func() tea.Msg {
		_, _ = io.WriteString(out, ansi.RequestBackgroundColor) // without a reply the first guess stands
		return nil
	}
}

// backgroundReply reads "ESC ] 11;rgb:…" up to BEL or "ESC \".
type backgroundReply struct {
	awaited, started bool
	text             string
}

// take reports whether a key is part of the reply. With the last one it gives the theme that suits.
func (r *backgroundReply) take(key tea.KeyMsg) (taken bool, theme *themes.Theme) {
	switch {
	case !r.awaited:
		return false, nil
	case !r.started:
		r.started = key.String() == "alt+]"
		return r.started, nil
	case key.Type == tea.KeyRunes && !key.Alt:
		r.text += string(key.Runes)
		return true, nil
	}
	r.awaited = false
	colour := ansi.XParseColor(strings.TrimPrefix(r.text, "11;"))
	if colour == nil {
		return true, nil
	}
	suitable := themes.Dark()
	if red, green, blue, _ := colour.RGBA(); 299*red+587*green+114*blue > 1000*0xffff/2 {
		suitable = themes.Light()
	}
	return true, &suitable
}
