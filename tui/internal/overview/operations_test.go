package overview

import (
	"testing"

	"corvid/api"
	"corvid/tui/internal/ui"
)

func TestTheCursorLandsOnOwnWorkAndNotOnItsRecord(t *testing.T) {
	o := operations{unfinished: []api.Operation{{ID: 7, Unfinished: true}}}
	o.show([]ui.Activity{{Label: "Undoing"}})
	o.show([]ui.Activity{{Label: "Undoing", Elapsed: ui.SlowAfter}})
	if got := o.current(); got.own.Label != "Undoing" || len(o.list) != 2 {
		t.Errorf("the cursor is on %+v, among %d", got, len(o.list))
	}
	if o.show([]ui.Activity{{Label: "Counting"}}); o.current().stored.ID != 7 {
		t.Error("work that begins must not hide a record that was listed")
	}
}
