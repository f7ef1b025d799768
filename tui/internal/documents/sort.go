package documents

import (
	"slices"

	"corvid/api"
	"corvid/tui/internal/fieldpath"
	"corvid/tui/internal/grid"
)

// cycleSort goes from ascending to descending to the order of writing.
func (l *listing) cycleSort() {
	column, _ := l.grid.Column()
	path, _ := column.Path().Keys()
	if column.Source == grid.FromID {
		path = []string{api.SortByID}
	}
	request := l.request
	switch {
	case !slices.Equal(request.Sort.Path, path):
		request.Sort = api.Sort{Path: path}
	case !request.Sort.Descending:
		request.Sort.Descending = true
	default:
		request.Sort = api.Sort{}
	}
	l.show(request, false, nil)
	l.loading.Hold()
}

func sortArrow(sort api.Sort) grid.Sort {
	switch {
	case len(sort.Path) == 0:
		return grid.Sort{}
	case sort.Path[0] == api.SortByID:
		return grid.Sort{Column: grid.Column{Source: grid.FromID}, Descending: sort.Descending}
	default:
		return grid.Sort{Column: grid.ColumnAt(fieldpath.Of(sort.Path...)), Descending: sort.Descending}
	}
}
