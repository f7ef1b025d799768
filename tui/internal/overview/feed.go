package overview

import (
	"time"

	"corvid/api"
	"corvid/internal/termtext"
	"corvid/keymap"
	"corvid/tui/internal/clipboard"
	"corvid/tui/internal/ui"
)

const changesKept = 500

// feed lists the writes since the database was opened here, newest first.
type feed struct {
	env  *ui.Env
	list []arrival
	at   ui.Rows
}

// arrival has no id where it stands for changes that were too many to list.
type arrival struct {
	api.Change
	time time.Time
}

func (f *feed) add(changes api.Changes) {
	now := time.Now()
	var arrived []arrival
	for _, change := range changes.Documents[max(len(changes.Documents)-changesKept, 0):] {
		arrived = append(arrived, arrival{change, now})
	}
	// One row stands for a whole flood, which would otherwise push out all that came before it.
	if changes.Overflow && len(arrived) == 0 && len(f.list) > 0 && f.list[0].ID == "" {
		f.list[0].time = now
	} else if changes.Overflow {
		arrived = append(arrived, arrival{time: now})
	}
	f.list = prepend(f.list, arrived, &f.at, changesKept)
}

func (f *feed) rows() (*ui.Rows, int) { return &f.at, len(f.list) }

func (f *feed) bindings() []ui.Binding {
	const none = "there is no document here"
	var change arrival
	if len(f.list) > 0 {
		change = f.list[f.at.Cursor]
	}
	return []ui.Binding{
		ui.On(keymap.ListOpen, func() { f.env.ShowDocument(change.ID) }).Unless(change.ID == "", none),
		ui.On(keymap.ListCopy, func() { f.env.Do(clipboard.Request(change.ID)) }).As("copy id").Unless(change.ID == "", none),
	}
}

func (f *feed) panel(focused bool) ui.Panel {
	const collectionFrom = 56
	styles := f.env.Styles
	return listPanel(f.env, "Changes", f, focused, nil, "Writes show here as they happen, whoever makes them.", func(i, width int) string {
		change, verb, collection := f.list[i], styles.Success.Render("+ put     "), ""
		when := styles.Muted.Render(change.time.Format(time.TimeOnly)) + " "
		switch {
		case change.ID == "":
			return when + styles.Muted.Render("… too many writes to list")
		case change.Conflicted:
			verb = styles.Warning.Render("! conflict")
		case change.Deleted:
			verb = styles.Error.Render("− delete  ")
		}
		if width >= collectionFrom {
			collection = styles.Muted.Render(" " + termtext.SafeTruncate(change.Collection, width/4) + " ")
		}
		return ui.Spread(when+verb+" "+styles.Text.Render(termtext.SafeTruncate(change.ID, width)), collection, width)
	})
}
