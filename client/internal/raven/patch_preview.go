package raven

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/termtext"
	"corvid/internal/wire"
)

// previewed is how many matches a dry run tries, each with a request.
const previewed = 50

// preview counts the matches that it does not try as changed, which errs on the side of caution.
func (p *patching) preview(ctx context.Context) error {
	ids, err := p.matchedIDs(ctx, previewed)
	if err != nil {
		return err
	} else if err := p.oneByOne(ctx, ids); err != nil {
		return err
	} else if p.result.Matched <= previewed {
		p.result.Matched = len(ids)
	}
	rest := p.result.Matched - len(ids)
	if p.result.Changed += rest; rest > 0 && !p.req.Delete {
		p.result.Untried = rest
		p.warn("only the first %d of %s matches were tried; the others are counted as changed, and may stay the same or fail", len(ids), termtext.Count(p.result.Matched))
	}
	return nil
}

// trial is [wire.PatchTrial] as any version has it.
type trial struct {
	Status                             wire.PatchStatus
	ModifiedDocument, OriginalDocument json.RawMessage
	Debug                              struct {
		Output, Info []string
		Actions      struct {
			// PutDocument has objects, or in older versions ids.
			PutDocument    []json.RawMessage
			DeleteDocument []string
		}
	}
}

func (p *patching) tryOn(ctx context.Context, id string) error {
	sample, there, err := p.sampleOf(ctx, id)
	if err != nil {
		return err
	}
	p.note(api.PatchDetail{ID: id, Changed: len(sample.Changes) > 0, Skipped: !there}, sample.Output)
	if len(sample.Changes)+len(sample.Output) > 0 {
		p.result.Samples = append(p.result.Samples, sample)
	}
	return nil
}

func (p *patching) sampleOf(ctx context.Context, id string) (sample api.PatchSample, there bool, err error) {
	sample.ID = id
	if p.req.Delete {
		docs, err := p.db.GetMany(ctx, []string{id})
		if err != nil || docs[0] == nil {
			return sample, false, err
		}
		sample.Changes = []api.DocumentChange{{ID: id, Before: docs[0]}}
		return sample, true, nil
	}
	body, err := p.update(cmp.Or(p.selection.Head, "from "+api.AllDocuments+"\n"), "")
	if err != nil {
		return sample, false, err
	}
	tried, err := ask[trial](ctx, p.db.server, read(http.MethodPatch, "/queries/test", body, "id", id))
	if isAbsent(err) {
		return sample, false, nil
	} else if err != nil {
		return sample, false, p.db.blame(ctx, p.code, id, err)
	}
	sample.Output = slices.Concat(tried.Debug.Output, tried.Debug.Info)
	sample.Changes, err = p.changesOf(ctx, id, tried)
	return sample, true, err
}

func (p *patching) changesOf(ctx context.Context, id string, tried trial) (changes []api.DocumentChange, err error) {
	if tried.Status == wire.Patched {
		before, beforeErr := documentOrNil(tried.OriginalDocument)
		after, afterErr := documentOrNil(tried.ModifiedDocument)
		if err := cmp.Or(beforeErr, afterErr); err != nil {
			return nil, err
		}
		changes = []api.DocumentChange{{ID: id, Before: before, After: after}}
	}
	own := len(changes)
	for _, put := range tried.Debug.Actions.PutDocument {
		if put, err = jsondoc.Normalize(put); err != nil {
			return nil, unreadable(err)
		}
		change := api.DocumentChange{ID: cmp.Or(jsondoc.Text(jsondoc.Get(put, "Id")), jsondoc.Text(put))}
		if change.After, err = documentOrNil(jsondoc.Get(put, "Data")); err != nil {
			return nil, err
		} else if change.After == nil {
			p.warn("the patch of %s also stores %s, whose content the server does not show", id, change.ID)
		} else if own == 0 || !strings.EqualFold(change.ID, id) {
			changes = append(changes, change)
		}
	}
	for _, deleted := range tried.Debug.Actions.DeleteDocument {
		changes = append(changes, api.DocumentChange{ID: deleted})
	}
	var others []string
	for _, change := range changes[own:] {
		others = append(others, change.ID)
	}
	stored, err := p.db.load(ctx, others, false)
	for i := range changes {
		change := &changes[i]
		if i >= own {
			change.Before = stored[fold(change.ID)]
		}
		// A trial's documents may come without their ids.
		for _, doc := range []*api.Document{change.Before, change.After} {
			if doc != nil {
				doc.ID = cmp.Or(doc.ID, change.ID)
			}
		}
	}
	return changes, err
}
