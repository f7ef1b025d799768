package state

import (
	"maps"
	"slices"
	"strings"
	"time"
)

// Item is a text that the user wrote, with what it needs to run.
type Item struct {
	// Name is set for a saved item.
	Name string `json:",omitempty"`
	Text string
	// Parameters are the values as they were typed, and Settings whatever else the pane wants kept.
	Parameters map[string]string `json:",omitempty"`
	Settings   map[string]string `json:",omitempty"`
	Time       time.Time         `json:",omitzero"`
}

// Same compares what two items would run.
func (i Item) Same(other Item) bool {
	return i.Text == other.Text && maps.Equal(i.Parameters, other.Parameters) && maps.Equal(i.Settings, other.Settings)
}

// With returns a copy with one setting changed. An empty one is left out.
func (i Item) With(setting, value string) Item {
	settings := map[string]string{}
	maps.Copy(settings, i.Settings)
	if settings[setting] = value; value == "" {
		delete(settings, setting)
	}
	i.Settings = settings
	return i
}

// Contents is what one pane keeps for one database. Its methods never change a list in place, so a copy is safe to hold.
type Contents struct {
	Draft Item `json:",omitzero"`
	// Saved is by name, and History newest first.
	Saved   []Item  `json:",omitempty"`
	History []Item  `json:",omitempty"`
	Columns Columns `json:",omitzero"`
}

// MaxHistory is how many items history holds.
const MaxHistory = 200

// Remember puts an item first in history.
func (c *Contents) Remember(item Item) {
	item.Name = ""
	c.Forget(item)
	c.History = append([]Item{item}, c.History[:min(len(c.History), MaxHistory-1)]...)
}

// Save adds an item, or replaces the one of its name. Names ignore case.
func (c *Contents) Save(item Item) {
	c.Forget(item)
	c.Saved = append(c.Saved, item)
	slices.SortFunc(c.Saved, func(a, b Item) int { return strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)) })
}

// Forget removes a saved item, or from history one without a name.
func (c *Contents) Forget(item Item) {
	if item.Name == "" {
		c.History = slices.DeleteFunc(slices.Clone(c.History), item.Same)
	} else {
		c.Saved = slices.DeleteFunc(slices.Clone(c.Saved), named(item.Name))
	}
}

// Find returns the saved item of a name.
func (c Contents) Find(name string) (Item, bool) {
	if i := slices.IndexFunc(c.Saved, named(name)); i >= 0 {
		return c.Saved[i], true
	}
	return Item{}, false
}

func named(name string) func(Item) bool {
	return func(item Item) bool { return strings.EqualFold(item.Name, name) }
}
