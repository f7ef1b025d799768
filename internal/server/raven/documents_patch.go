package raven

import (
	"cmp"
	"net/http"

	"corvid/api"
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
		return replyEmpty(c, http.StatusNotFound)
	case api.PatchSkipped:
		return replyEmpty(c, http.StatusNotModified)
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
