package raven

import (
	"cmp"
	"net/http"

	"corvid/api"
	"corvid/internal/server/route"
	"corvid/internal/wire"
)

func idRoutes() []route.Route {
	return []route.Route{
		// A GET, but it reserves numbers.
		{Method: http.MethodGet, Path: "~/hilo/next", Need: route.Write, Handle: nextHiLo},
		{Method: http.MethodPut, Path: "~/hilo/return", Need: route.Write, Handle: returnHiLo},
		{Method: http.MethodPost, Path: "~/identity/next", Need: route.Write, Handle: nextIdentity},
		{Method: http.MethodPost, Path: "~/identity/seed", Need: route.Write, Handle: seedIdentity},
		{Method: http.MethodGet, Path: "~/debug/identities", Need: route.Read, Handle: listIdentities},
	}
}

func nextHiLo(c *route.Call) error {
	p := paramsOf(c)
	req := api.HiLoRequest{
		Tag: p.required("tag"), LastSize: int64(p.number("lastBatchSize", 0)), LastHigh: int64(p.number("lastMax", 0)),
		LastRangeAt: p.moment("lastRangeAt"),
	}
	if p.err != nil {
		return p.err
	}
	reserved, err := c.DB.NextHiLo(c.Context(), req)
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusCreated, wire.HiLoRange{
		Prefix: req.Tag + cmp.Or(p.text("identityPartsSeparator"), "/"), Low: reserved.Low, High: reserved.High,
		LastSize: reserved.High - reserved.Low + 1, ServerTag: reserved.NodeTag, LastRangeAt: metadataTime(reserved.At),
	})
}

func returnHiLo(c *route.Call) error {
	p := paramsOf(c)
	tag, last, end := p.required("tag"), p.number("last", 0), p.number("end", 0)
	p.required("last")
	p.required("end")
	if p.err != nil {
		return p.err
	} else if err := c.DB.ReturnHiLo(c.Context(), tag, int64(last), int64(end)); err != nil {
		return err
	}
	return replyEmpty(c, http.StatusNoContent)
}

func nextIdentity(c *route.Call) error {
	p := paramsOf(c)
	name := p.required("name")
	if p.err != nil {
		return p.err
	}
	next, err := c.DB.NextIdentity(c.Context(), name)
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.NextIdentity{NewIdentityValue: next})
}

func seedIdentity(c *route.Call) error {
	p := paramsOf(c)
	name, value, force := p.required("name"), p.number("value", 0), p.flag("force")
	if p.required("value"); p.err != nil {
		return p.err
	}
	last, err := c.DB.SeedIdentity(c.Context(), name, int64(value), force)
	if err != nil {
		return err
	}
	return route.Reply(c, http.StatusOK, wire.SeededIdentity{NewSeedValue: last})
}

func listIdentities(c *route.Call) error {
	identities, err := c.DB.Identities(c.Context())
	if err != nil {
		return err
	}
	named := make(map[string]int64, len(identities))
	for prefix, last := range identities {
		named[prefix+"|"] = last
	}
	return route.Reply(c, http.StatusOK, named)
}
