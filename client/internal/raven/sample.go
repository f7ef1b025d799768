package raven

import (
	"context"

	"corvid/api"
)

// Sample reads runs of documents at even distances, since each place costs a request.
func (d *database) Sample(ctx context.Context, req api.SampleRequest) (sample api.Sample, err error) {
	const mostRuns = 25
	if err := req.Check(); err != nil {
		return sample, err
	}
	l, err := d.listing(ctx, api.ListRequest{Collection: req.Collection})
	if err != nil {
		return sample, err
	}
	if sample.Total, err = d.sizeOf(ctx, req.Collection); err != nil {
		return sample, err
	}
	wanted := min(req.Limit, sample.Total)
	runs, size := min(wanted, mostRuns), 0
	for run := 0; run < runs && size < api.MaxSampleBytes; run++ {
		from, to := run*wanted/runs, (run+1)*wanted/runs
		docs, err := l.read(ctx, from+run*(sample.Total-wanted)/max(runs-1, 1), to-from, false)
		if err != nil {
			return api.Sample{}, err
		}
		for _, doc := range docs {
			sample.Documents, size = append(sample.Documents, doc), size+len(doc.Body)
		}
	}
	return sample, nil
}
