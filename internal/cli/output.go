package cli

import (
	"fmt"
	"io"
	"time"

	"corvid/api"
	"corvid/internal/cli/render"
	"corvid/internal/jsondoc"
)

func (a *app) output() render.Output {
	o := render.Output{Writer: a.stdout, Format: a.format, Terminal: a.outTerminal}
	if a.outTerminal {
		o.Width = a.width
	}
	if o.Format == "" && a.outTerminal {
		o.Format = render.Table
	} else if o.Format == "" {
		o.Format = render.JSONLines
	}
	return o
}

// documentOutput is for documents asked for by name, which a table would cut short.
func (a *app) documentOutput() render.Output {
	o := a.output()
	if a.format == "" {
		o.Format = render.JSONLines
	}
	return o
}

func (a *app) forPeople() bool { return a.output().Format == render.Table }

func printOne[Value any](a *app, value Value) error {
	row, err := jsondoc.Marshal(value)
	if err != nil {
		return err
	}
	return a.output().One(row)
}

// printList prints what describe makes of each item.
func printList[Item, Row any](a *app, items []Item, describe func(Item) Row) error {
	return a.output().List(func(emit func([]byte) error) error {
		for _, item := range items {
			row, err := jsondoc.Marshal(describe(item))
			if err != nil {
				return err
			}
			if err := emit(row); err != nil {
				return err
			}
		}
		return nil
	})
}

// printOutcome says what a change did: in words to people, and as one object to programs.
func printOutcome[Outcome any](a *app, outcome Outcome, words string) error {
	if !a.forPeople() {
		return printOne(a, outcome)
	}
	_, err := io.WriteString(a.stdout, safeLines(words)+"\n")
	return err
}

type written struct {
	ID           string `json:"Id"`
	Collection   string
	ChangeVector api.ChangeVector
	Operation    api.OperationID
}

func (a *app) printWritten(result api.WriteResult, words string) error {
	outcome := written{ID: result.ID, Collection: result.Collection, ChangeVector: result.ChangeVector, Operation: result.Operation}
	return printOutcome(a, outcome, words+a.undoHint(result.Operation))
}

func (a *app) undoHint(operation api.OperationID) string {
	switch {
	case operation == 0 || a.memory:
		return "."
	case a.database != api.DefaultDatabase:
		// Each database numbers its own operations.
		return fmt.Sprintf(" (undo %d --db %s takes it back).", operation, a.database)
	default:
		return fmt.Sprintf(" (undo %d takes it back).", operation)
	}
}

// formatTime gives people their own clock, and programs the time as metadata spells it.
func (a *app) formatTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	if a.forPeople() {
		return t.Local().Format(time.DateTime)
	}
	return t.UTC().Format(api.TimeLayout)
}
