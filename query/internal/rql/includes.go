package rql

import (
	"encoding/json"
	"slices"
	"time"

	"corvid/query/internal/syntax"
)

// Included is what the clause "include" asks for.
type Included struct {
	// Paths lead from a document to ids.
	Paths                 []string
	Timings, Explanations bool
	RevisionPaths         []string
	RevisionsBefore       time.Time
	// ExplainBy is the field of the rows under which explanations go, or empty for their ids.
	ExplainBy string
}

// takeExtras leaves only the includes of documents.
func (l *lowering) takeExtras() {
	l.includes = slices.DeleteFunc(l.includes, func(t *term) bool {
		switch {
		case t.isCall("timings"):
			t.checkArguments(0, 0)
			l.included.Timings = true
		case t.isCall("explanations"):
			var options struct{ GroupKey string }
			if t.checkArguments(0, 1); len(t.args) == 1 && json.Unmarshal(l.parameterOf(t.args[0]), &options) != nil {
				t.args[0].Reject(`expected a parameter such as {"GroupKey":"Name"}`)
			}
			l.included.Explanations, l.included.ExplainBy = true, options.GroupKey
		case t.isCall("revisions"):
			for _, arg := range t.args {
				l.includeRevisions(arg)
			}
		default:
			return false
		}
		return true
	})
	if len(l.includes) == 0 {
		delete(l.clauses, "include")
	}
}

// includeRevisions takes a time, or a path to change vectors.
func (l *lowering) includeRevisions(t *term) {
	text, isText := t.word()
	if isText = isText || json.Unmarshal(l.parameterOf(t), &text) == nil; isText {
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateOnly} {
			if before, err := time.Parse(layout, text); err == nil {
				l.included.RevisionsBefore = before
				return
			}
		}
		t.kind, t.path, t.quoted = pathTerm, splitPath(t.At, text), false
	} else if t.kind != pathTerm {
		t.Reject("expected a time, or a field that holds change vectors")
	}
	_, steps := l.rooted(t)
	l.included.RevisionPaths = append(l.included.RevisionPaths, steps.String())
}

// parameterOf is nil for a term that is no parameter.
func (l *lowering) parameterOf(t *term) json.RawMessage {
	if parameter, ok := t.constant.(*syntax.Parameter); ok {
		return l.parameters[parameter.Name]
	}
	return nil
}

func (l *lowering) include() {
	for _, t := range l.includes {
		// Clients quote the whole of a path that has brackets, or send it as a parameter.
		if word, ok := t.word(); ok || json.Unmarshal(l.parameterOf(t), &word) == nil {
			t.kind, t.path, t.quoted = pathTerm, splitPath(t.At, word), false
		}
		l.apply(t.At, "Include", l.field(t))
		if t.kind == pathTerm {
			_, steps := l.rooted(t)
			l.included.Paths = append(l.included.Paths, steps.String())
		}
	}
}
