package patch

import (
	"encoding/binary"
	"encoding/json"

	"corvid/api"
	"corvid/engine"
)

// workFormat is the version of what an unfinished patch keeps: a plan of the request's length, the
// request as JSON and the matches; and its progress as JSON.
const workFormat = 2

type progress struct {
	Format int
	// Next is the offset of the first match that has not had its turn.
	Next                                         int
	Matched, Changed, Unchanged, Skipped, Failed int
}

// work is what to save now. The plan is saved only once.
func (r *run) work() (work engine.Work, err error) {
	if r.saved == nil {
		request, err := json.Marshal(r.req)
		if err != nil {
			return work, err
		}
		work.Plan, work.MorePlan = append(binary.AppendUvarint(nil, uint64(len(request))), request...), r.matches.packed
	}
	counts, format := r.result, workFormat
	if r.matches.wholeEnds {
		format = 1 // the plan stays as it was saved
	}
	work.Progress, err = json.Marshal(progress{format, r.next, counts.Matched, counts.Changed, counts.Unchanged, counts.Skipped, counts.Failed})
	return work, err
}

func (r *run) restore(work engine.Work) error {
	var p progress
	if err := json.Unmarshal(work.Progress, &p); err == nil && p.Format > workFormat {
		return api.Errorf(api.ErrNewerFormat, "operation %d was begun by a later version of Corvid", r.op.ID())
	}
	unreadable := api.Errorf(api.ErrDamaged, "what operation %d had left to do cannot be read; it can still be undone", r.op.ID())
	length, size := binary.Uvarint(work.Plan)
	if p.Format < 1 || size <= 0 || length > uint64(len(work.Plan)-size) || json.Unmarshal(work.Plan[size:size+int(length)], &r.req) != nil {
		return unreadable
	}
	r.matches, r.next, r.saved = matchList{work.Plan[size+int(length):], p.Format == 1}, p.Next, work.Progress
	if !r.matches.soundAt(r.next) {
		return unreadable
	}
	r.result = api.PatchResult{Matched: p.Matched, Changed: p.Changed, Unchanged: p.Unchanged, Skipped: p.Skipped, Failed: p.Failed, Operation: r.op.ID()}
	return nil
}
