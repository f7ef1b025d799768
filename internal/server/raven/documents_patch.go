package raven

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"time"

	"corvid/api"
	"corvid/internal/jsondoc"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func patchDocument(c *route.Call) error {
	p := paramsOf(c)
	id, test, debug, skip := p.required("id"), p.flag("test"), p.flag("debug"), p.flag("skipPatchIfChangeVectorMismatch")
	body, err := decodeTyped[wire.DocumentPatch](c.Request.Body)
	if err = cmp.Or(p.err, err); err != nil {
		return err
	}
	done, err := c.DB.Batch(c.Context(), api.Batch{DryRun: test, Commands: []api.Command{api.DocumentPatch{
		ID: id, Expect: expectationOf(c), SkipOnMismatch: skip, ReturnDocuments: true,
		Script: scriptOf(body.Patch), IfMissing: scriptOf(body.PatchIfMissing),
	}}})
	if err != nil {
		return err
	}
	result, status := done.Results[0], http.StatusOK
	reply := wire.DocumentPatched{Status: wire.PatchStatuses[result.Patch.Status], ModifiedDocument: documentOrNull(result.Patch.After)}
	switch result.Patch.Status {
	case api.PatchMissing:
		c.WriteHeader(http.StatusNotFound)
		return nil
	case api.PatchSkipped:
		c.WriteHeader(http.StatusNotModified)
		return nil
	case api.PatchCreated:
		status = http.StatusCreated
	default:
	}
	if result.Patch.Status != api.PatchUnchanged {
		reply.LastModified, reply.ChangeVector, reply.Collection = metadataTime(result.LastModified), result.ChangeVector, result.Collection
	}
	if debug {
		reply.Debug = &wire.DocumentPatchDebug{Info: append([]string{}, result.Patch.Output...)}
	}
	if debug && test {
		reply.OriginalDocument = documentOrNull(result.Patch.Before)
	}
	return route.Reply(c, status, reply)
}

func scriptOf(script wire.PatchScript) api.Script {
	return api.Script{Text: script.Script, Args: script.Values}
}

func documentOrNull(doc *api.Document) json.RawMessage {
	if doc == nil {
		return nil
	}
	return appendDocument(nil, *doc, false)
}

func metadataTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(api.TimeLayout)
}

// decodeTyped is [route.Decode] for a body that may be JSON as people type it.
func decodeTyped[Body any](r io.Reader) (body Body, err error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return body, err
	}
	err = json.Unmarshal(text, &body)
	if _, notStrict := errors.AsType[*json.SyntaxError](err); notStrict {
		var strict []byte
		strict, err = jsondoc.Normalize(text)
		if fault, ok := errors.AsType[*jsondoc.Error](err); ok {
			return body, &api.SyntaxError{Position: api.PositionIn(text, fault.Offset), Message: fault.Message}
		}
		err = json.Unmarshal(strict, &body)
	}
	if err != nil {
		return body, api.Errorf(api.ErrInvalid, "the request's body cannot be read: %w", err)
	}
	return body, nil
}
