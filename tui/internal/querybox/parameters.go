package querybox

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/code"
	"corvid/tui/internal/ui"
)

// Parameters is the panel with a value for each $name in the text.
type Parameters struct {
	env   *ui.Env
	names []string
	// fields outlive their names, so that retyping a line does not lose its values.
	fields  map[string]*ui.Field
	at      ui.Rows
	changed func()
}

// dollarName also matches strings and comments, so that a $ in them is passed over.
var dollarName = regexp.MustCompile(code.StringOrComment + `|\$([\pL\w]+)`)

// NamesIn lists what a pattern's first group matches in a text.
func NamesIn(pattern *regexp.Regexp, text string) (names []string) {
	for _, match := range pattern.FindAllStringSubmatch(text, -1) {
		if match[1] != "" {
			names = append(names, match[1])
		}
	}
	return names
}

// Len counts the parameters that are in use.
func (p *Parameters) Len() int { return len(p.names) }

func (p *Parameters) use(names []string) {
	p.names = nil
	for _, name := range names {
		if !slices.Contains(p.names, name) {
			p.names = append(p.names, name)
		}
	}
	p.at.Clamp(len(p.names))
}

func (p *Parameters) field(name string) *ui.Field {
	if p.fields[name] == nil {
		p.fields[name] = ui.NewField("")
		p.fields[name].Placeholder = "JSON or text"
	}
	return p.fields[name]
}

func (p *Parameters) set(typed map[string]string) {
	p.fields = map[string]*ui.Field{}
	for name, text := range typed {
		p.field(name).SetText(text)
	}
}

// typed has the values that are in use.
func (p *Parameters) typed() map[string]string {
	typed := map[string]string{}
	for _, name := range p.names {
		if text := p.field(name).Text(); text != "" {
			typed[name] = text
		}
	}
	return typed
}

// parseValue takes what is not JSON as text, unless it starts as JSON does: that is more likely a slip.
func parseValue(typed string) (json.RawMessage, error) {
	value, err := jsondoc.Normalize([]byte(typed))
	if trimmed := strings.TrimSpace(typed); err != nil && strings.IndexAny(trimmed, `{["'`) != 0 {
		return jsondoc.AppendString(nil, typed), nil
	}
	return value, err
}

// values leaves out the empty ones, and moves to one that is faulty.
func (p *Parameters) values() (map[string]json.RawMessage, error) {
	values := map[string]json.RawMessage{}
	for i, name := range p.names {
		if typed := p.field(name).Text(); typed != "" {
			value, err := parseValue(typed)
			if err != nil {
				p.at.Cursor = i
				return nil, fmt.Errorf("the value of $%s is not JSON: %w", name, err)
			}
			values[name] = value
		}
	}
	return values, nil
}

// SeekEmpty moves to the parameter that a text starts with, if that has no value.
func (p *Parameters) SeekEmpty(text string) bool {
	match := dollarName.FindStringSubmatch(text)
	if match == nil || !strings.HasPrefix(text, "$") {
		return false
	}
	i := slices.Index(p.names, match[1])
	if i < 0 || p.field(match[1]).Text() != "" {
		return false
	}
	p.at.Cursor = i
	return true
}

// Enter starts at the first value, or at the last when going backwards. It reports whether there is any.
func (p *Parameters) Enter(by int) bool {
	if p.at.Cursor = 0; by < 0 {
		p.at.Cursor = max(len(p.names)-1, 0)
	}
	return len(p.names) > 0
}

// Step reports whether there was another value to move to.
func (p *Parameters) Step(by int) bool {
	before := p.at.Cursor
	p.at.Cursor += by
	p.at.Clamp(len(p.names))
	return p.at.Cursor != before
}

// Controls gives the current value every key but those of the host's bindings.
func (p *Parameters) Controls(outer []ui.Binding) ui.Controls {
	return ui.Controls{
		Bindings: append(outer,
			ui.On(keymap.ListUp, func() { p.Step(-1) }).Quietly(), ui.On(keymap.ListDown, func() { p.Step(1) }).Quietly()),
		Typing: true,
		Widget: func(msg tea.Msg) tea.Cmd {
			if _, isKey := msg.(tea.KeyMsg); !isKey {
				p.at.Key(p.env.Keys, msg, len(p.names))
			} else if p.field(p.names[p.at.Cursor]).Edit(msg) {
				p.changed()
			}
			return nil
		},
	}
}

// Panel needs at least one parameter.
func (p *Parameters) Panel(focused bool) ui.Panel {
	styles, nameWidth := p.env.Styles, 0
	for _, name := range p.names {
		nameWidth = max(nameWidth, termtext.Width(termtext.Safe(name))+1)
	}
	panel := ui.Panel{Title: "Parameters", Focused: focused}
	panel.Content = p.at.Draw(p.env, len(p.names), false, func(i, width int) string {
		field, nameWidth := p.field(p.names[i]), min(nameWidth, width/2)
		draw := field.DrawIdle
		if focused && i == p.at.Cursor {
			draw = field.Draw
		}
		return " " + termtext.Pad(styles.Key.Render("$"+termtext.Safe(p.names[i])), nameWidth) + "  " + draw(styles, max(width-nameWidth-3, 0))
	})
	if typed := p.field(p.names[p.at.Cursor]).Text(); typed != "" {
		if value, err := parseValue(typed); err != nil {
			panel.Status = styles.Error.Render("✕ not JSON")
		} else if focused {
			panel.Status = styles.Muted.Render(jsondoc.KindOf(value).String())
		}
	}
	return panel
}
