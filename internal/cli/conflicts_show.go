package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"corvid/api"
	"corvid/internal/merge"
	"corvid/internal/termtext"
)

func (a *app) conflictsShowCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "show ID",
		Short: "Compare a conflict's versions field by field",
		Args:  arguments(1, 1),
		RunE: a.onDatabase(func(ctx context.Context, db api.Database, args []string) error {
			conflict, err := db.Conflict(ctx, args[0])
			if err != nil {
				return err
			} else if !a.forPeople() {
				return printOne(a, a.conflictObjectOf(conflict))
			}
			_, err = io.WriteString(a.stdout, a.describeConflict(conflict))
			return err
		}),
	}
}

type conflictObject struct {
	ID           string `json:"Id"`
	ChangeVector api.ChangeVector
	Mergeable    bool
	// Contested has the fields that a merge cannot decide.
	Contested []string
	Versions  []conflictVersion
	Ancestor  json.RawMessage
	SettledBy api.PolicyKind  `json:",omitempty"`
	Current   json.RawMessage `json:",omitempty"`
}

type conflictVersion struct {
	Number             int
	Node, LastModified string
	ChangeVector       api.ChangeVector
	Deleted            bool
	Document           json.RawMessage
}

func documentOrNull(doc *api.Document) json.RawMessage {
	if doc == nil || doc.Deleted {
		return json.RawMessage("null")
	}
	return doc.JSON()
}

func (a *app) conflictObjectOf(c api.Conflict) conflictObject {
	plan := merge.Of(c)
	object := conflictObject{
		ID: c.ID, ChangeVector: c.Vector, Mergeable: plan.Obstacle() == "", Contested: []string{}, Ancestor: documentOrNull(c.Ancestor), SettledBy: c.SettledBy,
	}
	if c.SettledBy != "" {
		object.Current = documentOrNull(c.Current)
	}
	for _, field := range plan.Fields {
		if field.From == merge.Undecided {
			object.Contested = append(object.Contested, field.Name())
		}
	}
	for i, v := range c.Versions {
		object.Versions = append(object.Versions, conflictVersion{i + 1, v.Node, a.formatTime(v.LastModified), v.ChangeVector, v.Deleted, documentOrNull(&v.Document)})
	}
	return object
}

func (a *app) describeConflict(c api.Conflict) string {
	plan := merge.Of(c)
	title := fmt.Sprintf("%s has %d versions.", c.ID, len(c.Versions))
	if c.SettledBy != "" {
		title += fmt.Sprintf(" The policy %s settled it%s.", c.SettledBy, settledAs(c))
	}
	if !plan.HasAncestor {
		title += " No common ancestor is known."
	}
	advice := "They merge: resolve with --merge, --take N, --file FILE or --delete."
	if obstacle := plan.Obstacle(); obstacle != "" {
		advice = "They do not merge: " + obstacle + ". Resolve with --take N, --file FILE or --delete."
	}
	if c.SettledBy != "" {
		advice += " --accept keeps it as it is."
	}
	width := a.output().Width
	prose := func(text string) string {
		if text = termtext.Safe(text); width > 0 {
			text = strings.Join(termtext.Wrap(text, width), "\n")
		}
		return text + "\n"
	}
	return prose(title) + "\n" + grid(a.comparison(c, plan), width) + "\n" + prose(advice)
}

func settledAs(c api.Conflict) string {
	same := func(v api.ConflictVersion) bool { return c.Current != nil && merge.Identical(v.Document, *c.Current) }
	if at := slices.IndexFunc(c.Versions, same); at >= 0 {
		return fmt.Sprintf(", and it is now as version %d", at+1)
	}
	return ""
}

// comparison has a column for the ancestor and each version, and a row for each field that differs.
func (a *app) comparison(c api.Conflict, plan merge.Plan) [][]string {
	titles, times := []string{"  Field"}, []string{""}
	if plan.HasAncestor {
		titles, times = append(titles, "Ancestor"), append(times, a.formatTime(c.Ancestor.LastModified))
	}
	for i, version := range c.Versions {
		title := fmt.Sprintf("%d: node %s", i+1, version.Node)
		if version.Deleted {
			title += ", deleted"
		}
		titles, times = append(titles, title), append(times, a.formatTime(version.LastModified))
	}
	rows := [][]string{titles, times}
	for _, field := range plan.Fields {
		row := []string{"  " + field.Name()}
		if field.From == merge.Undecided {
			row[0] = "! " + field.Name()
		}
		if plan.HasAncestor {
			row = append(row, fieldInWords(field, field.Before))
		}
		for i, value := range field.Values {
			switch {
			case c.Versions[i].Deleted:
				row = append(row, "(deleted)")
			case plan.HasAncestor && slices.Equal(value, field.Before):
				row = append(row, "(unchanged)")
			default:
				row = append(row, fieldInWords(field, value))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func fieldInWords(field merge.Field, value []byte) string {
	if attachment, ok := field.Attachment(value); ok {
		return fmt.Sprintf("%s, hash %.8s", termtext.Plural(int(attachment.Size), "byte"), attachment.Hash)
	}
	return cmp.Or(string(value), "(none)")
}
