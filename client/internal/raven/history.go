package raven

import (
	"context"
	"errors"
	"io"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/wire"
)

func (d *database) eachRevision(ctx context.Context, id string, metadataOnly bool, each func(api.Document) error) error {
	_, err := d.eachDocument(ctx, get("/revisions", "id", id, "start", "0", "pageSize", everything, "metadataOnly", strconv.FormatBool(metadataOnly)), each)
	if isAbsent(err) {
		return nil
	}
	return err
}

// History is the document and its revisions. Where none are configured, that is the document alone.
func (d *database) History(ctx context.Context, id string) (versions []api.Version, err error) {
	add := func(doc api.Document) error {
		if len(versions) == 0 || versions[0].ChangeVector != doc.ChangeVector {
			versions = append(versions, api.Version{
				Etag: doc.Etag, ChangeVector: doc.ChangeVector, LastModified: doc.LastModified, Size: len(doc.Body), Deleted: doc.Deleted,
			})
		}
		return nil
	}
	current, err := d.Get(ctx, id)
	if err == nil {
		err = add(current)
	} else if !isAbsent(err) || strings.TrimSpace(id) == "" {
		return nil, err
	}
	exists := err == nil
	if err := d.eachRevision(ctx, id, false, add); err != nil {
		return nil, err
	} else if len(versions) == 0 {
		return nil, noDocument(id)
	}
	versions[0].Current = exists || versions[0].Deleted
	return versions, nil
}

func (d *database) GetVersion(ctx context.Context, id string, etag api.Etag) (api.Document, error) {
	doc, _, err := d.version(ctx, id, etag)
	return doc, err
}

func (d *database) version(ctx context.Context, id string, etag api.Etag) (doc api.Document, current bool, err error) {
	if doc, err = d.Get(ctx, id); err == nil && doc.Etag == etag {
		return doc, true, nil
	} else if err != nil && !isAbsent(err) {
		return doc, false, err
	}
	var vectors []api.ChangeVector
	err = d.eachRevision(ctx, id, true, func(revision api.Document) error {
		if revision.Etag == etag && !slices.Contains(vectors, revision.ChangeVector) {
			vectors = append(vectors, revision.ChangeVector)
		}
		return nil
	})
	found, loadErr := d.GetRevisions(ctx, vectors)
	switch err = errors.Join(err, loadErr); {
	case err != nil:
		return doc, false, err
	case len(found) > 1:
		return doc, false, api.Errorf(api.ErrUnavailable, "%d revisions of %q were written apart and share the number %d: use RavenDB's own studio for them", len(found), id, etag)
	case len(found) == 0 || found[0] == nil:
		return doc, false, api.Errorf(api.ErrNotFound, "document %q has no version %d", id, etag)
	}
	return *found[0], false, nil
}

func (d *database) RestoreVersion(ctx context.Context, id string, etag api.Etag, expect api.Expectation) (api.WriteResult, error) {
	return d.one(ctx, api.VersionRestore{ID: id, Etag: etag, Expect: expect})
}

// planRestore adds one step of several commands, which send again the attachments that differ.
func (d *database) planRestore(ctx context.Context, p *plan, restore api.VersionRestore) error {
	id := restore.ID
	old, current, err := d.version(ctx, id, restore.Etag)
	if err != nil {
		return err
	} else if old.Deleted {
		return api.Errorf(api.ErrInvalid, "version %d of %q is a delete, which has nothing to restore", restore.Etag, id)
	}
	var now api.Document
	if doc := p.known[fold(id)]; doc != nil {
		now = *doc
	}
	commands := []api.Command{api.Put{ID: old.ID, JSON: old.EditableJSON(), Expect: restore.Expect}}
	for _, a := range now.Attachments {
		if !hasAttachment(&old, a.Name) {
			commands = append(commands, api.AttachmentDelete{ID: id, Name: a.Name})
		}
	}
	for _, a := range old.Attachments {
		if !slices.Contains(now.Attachments, a) {
			content := &lazyContent{open: func() (api.Attachment, io.ReadCloser, error) { return d.openAttachment(ctx, old, a.Name, !current) }}
			commands = append(commands, api.AttachmentUpload{AttachmentPut: api.AttachmentPut{ID: id, Name: a.Name, ContentType: a.ContentType}, Content: content})
		}
	}
	first := len(p.steps)
	for _, command := range commands {
		if err := p.add(command); err != nil {
			return err
		}
	}
	p.steps = p.steps[:first+1]
	p.steps[first].further = len(p.commands) - 1 - p.steps[first].answer
	p.known[fold(id)].Attachments = old.Attachments
	return nil
}

func (d *database) Revisions(ctx context.Context, req api.RevisionsRequest) (page api.RevisionPage, err error) {
	request, skip := get("/revisions", "id", req.ID, "start", decimal(req.Skip), "pageSize", pageSize(req.Limit)), 0
	if !req.Until.IsZero() {
		// The parameter "before" gives only one revision.
		request, skip = get("/revisions", "id", req.ID, "start", "0", "pageSize", everything), req.Skip
	}
	rest, err := d.eachDocument(ctx, request, func(revision api.Document) error {
		if req.Until.IsZero() || !revision.LastModified.After(req.Until) {
			if skip--; skip < 0 && (req.Limit <= 0 || len(page.Revisions) < req.Limit) {
				page.Revisions = append(page.Revisions, revision)
			}
		}
		return nil
	})
	if isAbsent(err) {
		return page, nil
	}
	page.Total, _ = strconv.Atoi(string(jsondoc.Get(rest, "TotalResults")))
	return page, err
}

func (d *database) GetRevisions(ctx context.Context, vectors []api.ChangeVector) (revisions []*api.Document, err error) {
	const perURL = 8
	for some := range slices.Chunk(vectors, perURL) {
		request := get("/revisions")
		for _, vector := range some {
			request.Query.Add("changeVector", string(vector))
		}
		found, err := d.found(ctx, request, len(some))
		if err != nil {
			return nil, err
		} else if len(found) != len(some) {
			return nil, unreadable(errors.New("it does not have one result for each change vector"))
		}
		revisions = append(revisions, found...)
	}
	return revisions, nil
}

// ListDeleted pages here, because 5.x pages the bin by etag and later versions by start.
func (d *database) ListDeleted(ctx context.Context, req api.DeletedRequest) (deleted []api.Document, err error) {
	request := get("/revisions/bin", "etag", decimal(int64(math.MaxInt64)), "start", "0", "pageSize", everything)
	if req.Limit > 0 && req.Before == 0 && isAllDocuments(req.Collection) {
		request.Query.Set("pageSize", pageSize(req.Skip+req.Limit))
	}
	_, err = d.eachDocument(ctx, request, func(doc api.Document) error {
		if req.Before != 0 && doc.Etag >= req.Before || !isAllDocuments(req.Collection) && !strings.EqualFold(doc.Collection, req.Collection) {
			return nil
		} else if req.Skip--; req.Skip >= 0 {
			return nil
		} else if deleted = append(deleted, doc); len(deleted) == req.Limit {
			return errEnough
		}
		return nil
	})
	return deleted, err
}

func (d *database) RevisionRules(ctx context.Context) ([]api.RevisionRule, error) {
	configuration, err := ask[wire.RevisionsConfiguration](ctx, d.server, get("/revisions/config"))
	if err != nil && !isAbsent(err) {
		return nil, err
	}
	return configuration.Rules()
}

func (d *database) SetRevisionRules(ctx context.Context, rules []api.RevisionRule) error {
	configuration := wire.RevisionsConfigurationOf(rules)
	if configuration == nil {
		configuration = &wire.RevisionsConfiguration{Collections: map[string]*wire.RevisionsPolicy{}}
	}
	return d.do(ctx, write(http.MethodPost, "/admin/revisions/config", configuration))
}
