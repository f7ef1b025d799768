package api

import "context"

func (readOnlyDatabase) NextIdentity(context.Context, string) (int64, error) {
	return 0, errReadOnlyMode
}

func (readOnlyDatabase) SeedIdentity(context.Context, string, int64, bool) (int64, error) {
	return 0, errReadOnlyMode
}

func (d readOnlyDatabase) Identities(ctx context.Context) (map[string]int64, error) {
	return d.inner.Identities(ctx)
}
