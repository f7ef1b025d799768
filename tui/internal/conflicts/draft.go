package conflicts

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/merge"
	"corvid/internal/termtext"
	"corvid/tui/internal/ui"
)

// draft is one conflict on its way to a result. It outlasts the versions that it was started on.
type draft struct {
	conflict api.Conflict
	plan     merge.Plan
	// sources are the columns to take from: the ancestor if known, the versions, and under review the document now.
	sources []source
	rows    []row
	// choices are the user's, by [row.key].
	choices map[string]choice
	// news tells what happened to the conflict while it was on show.
	news string
	// gone says that someone else resolved it.
	gone bool

	at ui.Rows
	// column is the cursor among the sources, and left the first of them on screen.
	column, left int
}

// row is a field, or with a delete among the versions the question whether the document stays.
type row struct {
	merge.Field
	key string
	// values has one for each source.
	values [][]byte
	// proposed is the source that the result has unless the user chooses, or [merge.Undecided].
	proposed int
}

// choice is a value, where nil leaves the field out, and the name of its source.
type choice struct {
	value []byte
	from  string
}

// typed is [choice.from] for a value of the user's own.
const typed = "typed"

// exists is the value of the document's own row where it is not deleted.
var exists = []byte("true")

func (r row) isDocument() bool { return r.Path == nil }

func newDraft(conflict api.Conflict) *draft {
	d := &draft{choices: map[string]choice{}}
	d.arrange(conflict)
	d.column = d.firstVersion()
	d.seekUndecided()
	return d
}

func (d *draft) firstVersion() int {
	return slices.IndexFunc(d.sources, func(s source) bool { return s.take > 0 })
}

func (d *draft) underReview() bool { return d.conflict.Current != nil }

func (d *draft) arrange(conflict api.Conflict) {
	compared := conflict
	if conflict.Current != nil {
		// A script may have changed fields that no version did.
		compared.Versions = append(slices.Clone(conflict.Versions), api.ConflictVersion{Document: *conflict.Current})
	}
	d.conflict, d.plan, d.sources, d.rows = conflict, merge.Of(compared), sourcesOf(conflict), nil
	if d.plan.HasDelete {
		d.rows = append(d.rows, d.documentRow())
	}
	seen := map[string]int{}
	for _, field := range d.plan.Fields {
		path := strings.Join(field.Path, "\x00")
		seen[path]++
		r := row{Field: field, key: strconv.Itoa(seen[path]) + ":" + path, values: field.Values, proposed: field.From}
		if d.plan.HasAncestor {
			r.values = slices.Concat([][]byte{field.Before}, field.Values)
		}
		if field.From != merge.Undecided {
			r.proposed += d.firstVersion()
		} else if d.underReview() && !conflict.Current.Deleted {
			r.proposed = len(d.sources) - 1
		}
		d.rows = append(d.rows, r)
	}
}

func (d *draft) documentRow() row {
	r := row{proposed: merge.Undecided, values: make([][]byte, len(d.sources))}
	for i, s := range d.sources {
		if !s.Deleted {
			r.values[i] = exists
		}
	}
	if d.underReview() && !d.conflict.Current.Deleted {
		r.proposed = len(d.sources) - 1
	}
	return r
}

// update takes in the conflict as it is now, and keeps the choices that still apply.
func (d *draft) update(conflict api.Conflict) {
	before := d.conflict
	if d.gone {
		d.gone, d.news = false, "The conflict is open again."
	}
	if conflict.Vector == before.Vector && conflict.SettledBy == before.SettledBy {
		return
	}
	current, _ := d.current()
	d.arrange(conflict)
	d.news = "A further version has arrived."
	if conflict.SettledBy != "" {
		d.news = "The " + string(conflict.SettledBy) + " policy has settled this meanwhile."
	}
	for i, s := range d.sources {
		d.sources[i].arrived = s.take > 0 && !slices.ContainsFunc(before.Versions, func(v api.ConflictVersion) bool { return v.ChangeVector == s.ChangeVector })
	}
	kept := map[string]choice{}
	for _, r := range d.rows {
		c, made := d.choices[r.key]
		if made && (c.from == typed || slices.ContainsFunc(r.values, func(v []byte) bool { return bytes.Equal(v, c.value) })) {
			kept[r.key] = c
		}
	}
	if dropped := len(d.choices) - len(kept); dropped > 0 {
		d.news += " It overtook " + termtext.Plural(dropped, "choice") + " of yours."
	} else if len(kept) > 0 {
		d.news += " Your choices are kept."
	}
	for key, c := range d.choices {
		if c.from == typed {
			kept[key] = c // for when its field is back
		}
	}
	d.choices, d.column = kept, min(d.column, len(d.sources)-1)
	d.at.Cursor = max(slices.IndexFunc(d.rows, func(r row) bool { return r.key == current.key }), 0)
}

func (d *draft) current() (row, bool) {
	if d.at.Cursor >= len(d.rows) {
		return row{}, false
	}
	return d.rows[d.at.Cursor], true
}

// outcome is what the result has in a row, and false while that is undecided.
func (d *draft) outcome(r row) (choice, bool) {
	if c, made := d.choices[r.key]; made {
		return c, true
	}
	if r.proposed == merge.Undecided {
		return choice{}, false
	}
	return choice{r.values[r.proposed], d.sources[r.proposed].name}, true
}

// deletes reports whether the result is a delete.
func (d *draft) deletes() bool {
	if !d.plan.HasDelete {
		return false
	}
	c, decided := d.outcome(d.rows[0])
	return decided && c.value == nil
}

func (d *draft) undecided() (count int) {
	if d.deletes() {
		return 0
	}
	for _, r := range d.rows {
		if _, decided := d.outcome(r); !decided {
			count++
		}
	}
	return count
}

// seekUndecided moves to the next row that needs a choice, if there is one.
func (d *draft) seekUndecided() {
	for step := range d.rows {
		i := (d.at.Cursor + step) % len(d.rows)
		if _, decided := d.outcome(d.rows[i]); !decided && !d.deletes() {
			d.at.Cursor = i
			return
		}
	}
}
