package raven

import (
	"context"
	"net/http"
	"strconv"
	"strings"

	"corvid/api"
	"corvid/internal/draft"
	"corvid/internal/wire"
)

func (d *database) NextHiLo(ctx context.Context, req api.HiLoRequest) (api.HiLoRange, error) {
	request := write(http.MethodGet, "/hilo/next", nil,
		"tag", req.Tag, "lastBatchSize", decimal(req.LastSize), "lastMax", decimal(req.LastHigh), "identityPartsSeparator", "/")
	if !req.LastRangeAt.IsZero() {
		request.Query.Set("lastRangeAt", req.LastRangeAt.UTC().Format(api.TimeLayout))
	}
	next, err := ask[wire.HiLoRange](ctx, d.server, request)
	return api.HiLoRange{Low: next.Low, High: next.High, NodeTag: next.ServerTag, At: draft.Time(next.LastRangeAt)}, err
}

func (d *database) ReturnHiLo(ctx context.Context, tag string, last, high int64) error {
	return d.do(ctx, write(http.MethodPut, "/hilo/return", nil, "tag", tag, "last", decimal(last), "end", decimal(high)))
}

func (d *database) NextIdentity(ctx context.Context, prefix string) (int64, error) {
	next, err := ask[wire.NextIdentity](ctx, d.server, write(http.MethodPost, "/identity/next", nil, "name", prefix))
	return next.NewIdentityValue, err
}

func (d *database) SeedIdentity(ctx context.Context, prefix string, last int64, force bool) (int64, error) {
	request := write(http.MethodPost, "/identity/seed", nil, "name", prefix, "value", decimal(last), "force", strconv.FormatBool(force))
	seeded, err := ask[wire.SeededIdentity](ctx, d.server, request)
	return seeded.NewSeedValue, err
}

func (d *database) Identities(ctx context.Context) (map[string]int64, error) {
	listed, err := ask[map[string]int64](ctx, d.server, get("/debug/identities", "pageSize", everything))
	identities := map[string]int64{}
	for key, last := range listed {
		identities[fold(strings.TrimSuffix(key, "|"))] = last
	}
	return identities, err
}
