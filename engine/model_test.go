package engine_test

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"testing"

	"corvid/api"
	"corvid/engine"
)

func checkAll(db *engine.DB) error {
	_, err := db.CheckFile(context.Background())
	return err
}

// contents describes every document by id, as a scan sees it.
func contents(t *testing.T, db *engine.DB) map[string]string {
	found := map[string]string{}
	check(t, db.View(t.Context(), func(s *engine.Snapshot) error {
		for _, part := range must(s.Scan(api.AllDocuments)) {
			check(t, part(func(raw engine.Raw) bool {
				doc := must(s.Document(raw))
				found[doc.ID] = doc.Collection + string(doc.Body) + strings.Repeat("+", len(doc.Attachments))
				return true
			}))
		}
		return nil
	}))
	return found
}

// The model is a stack of whole states: a write pushes one, and an undo pops one.
func TestRandomWritesAndUndosAgreeWithAModel(t *testing.T) {
	for seed := range uint64(30) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random, db := rand.New(rand.NewPCG(seed, 0)), openMemory(t, engine.Options{})
			states := []map[string]string{{}}
			for step := range 60 {
				next := maps.Clone(states[len(states)-1])
				id := fmt.Sprint("d/", random.IntN(6))
				switch choice := random.IntN(10); {
				case choice < 3 && len(states) > 1:
					if result := must(db.Undo(t.Context(), api.UndoRequest{})); result.SkippedCount > 0 {
						t.Fatalf("step %d: %+v", step, result)
					}
					states = states[:len(states)-1]
				case choice == 3 && next[id] != "":
					attach(t, db, id, fmt.Sprint(random.IntN(3)))
					next[id] = strings.TrimSuffix(next[id], "+") + "+"
					states = append(states, next)
				default:
					if must(db.Batch(t.Context(), randomBatch(random, next))).Operation != 0 {
						states = append(states, next)
					}
				}
				if got, want := contents(t, db), states[len(states)-1]; !maps.Equal(got, want) {
					t.Fatalf("step %d: got %v, want %v", step, got, want)
				}
			}
		})
	}
}

// randomBatch also applies its commands to state.
func randomBatch(random *rand.Rand, state map[string]string) (batch api.Batch) {
	for range 1 + random.IntN(4) {
		id := fmt.Sprint("d/", random.IntN(6))
		if random.IntN(3) == 0 {
			batch.Commands = append(batch.Commands, api.Delete{ID: id})
			delete(state, id)
			continue
		}
		collection, body, attached := string(rune('A'+random.IntN(2))), fmt.Sprintf(`{"v":%d}`, random.IntN(3)), ""
		if old := state[id]; old != "" {
			collection, attached = old[:1], old[len(`A{"v":0}`):]
		}
		batch.Commands = append(batch.Commands, api.Put{ID: id, JSON: []byte(body), Collection: collection})
		state[id] = collection + body + attached
	}
	return batch
}
