package shape

import (
	"corvid/api"
	"corvid/internal/jsondoc"
)

// The bounds for objects that are used as dictionaries, whose keys never end.
const (
	maxFields   = 2000
	maxChildren = 300
)

// survey is what a sample shows of a collection.
type survey struct {
	// fields are in the order of the documents, each before those inside it.
	fields         []*field
	sampled, total int
	// cut says that fields were left out.
	cut  bool
	size int
}

// field is a path, and what was found there.
type field struct {
	parent *field
	// name is unused in an element, which stands for the values of the array that its parent is.
	name    string
	element bool
	path    string

	present int
	kinds   [jsondoc.Object + 1]int
	values  values
	// lastSeenIn is the number of the latest of its parent's values that had it.
	lastSeenIn int

	children []*field
	byName   map[string]*field
	elements *field
}

func surveyOf(sample api.Sample) *survey {
	s, root := &survey{sampled: len(sample.Documents), total: sample.Total}, &field{}
	for _, doc := range sample.Documents {
		s.add(root, doc.Body)
	}
	s.list(root)
	return s
}

func (s *survey) add(f *field, value []byte) {
	kind := jsondoc.KindOf(value)
	f.present++
	f.kinds[kind]++
	f.values.add(kind, value)
	for member := range jsondoc.Members(value) {
		// Where a name repeats, queries see only the first.
		if child := s.child(f, member.Key()); child != nil && child.lastSeenIn != f.present {
			child.lastSeenIn = f.present
			s.add(child, member.Value)
		}
	}
	for element := range jsondoc.Elements(value) {
		if f.elements == nil {
			f.elements = &field{parent: f, element: true, path: f.path + "[]"}
		}
		s.add(f.elements, element)
	}
}

// child is nil past the bounds.
func (s *survey) child(f *field, name string) *field {
	if known := f.byName[name]; known != nil {
		return known
	} else if s.size == maxFields || len(f.children) == maxChildren {
		s.cut = true
		return nil
	}
	child := &field{parent: f, name: name, path: pathOf(f.path, name)}
	if f.byName == nil {
		f.byName = map[string]*field{}
	}
	f.byName[name], f.children = child, append(f.children, child)
	s.size++
	return child
}

func (s *survey) list(f *field) {
	// The elements of an array of objects say nothing that their fields do not.
	if f.parent != nil && (!f.element || f.kinds[jsondoc.Object] < f.present) {
		f.values.finish(f.commonest(jsondoc.Bool))
		s.fields = append(s.fields, f)
	}
	for _, child := range f.children {
		s.list(child)
	}
	if f.elements != nil {
		s.list(f.elements)
	}
}

// places counts where the field could have been: the objects around it.
func (f *field) places() int {
	if f.element {
		return f.present
	}
	return f.parent.kinds[jsondoc.Object]
}

func (f *field) missing() int { return f.places() - f.present }

// commonest looks at one kind and the later ones, so from [jsondoc.Bool] it passes over null.
// It is [jsondoc.Missing] if none of them was found.
func (f *field) commonest(from jsondoc.Kind) (best jsondoc.Kind) {
	for kind := from; kind <= jsondoc.Object; kind++ {
		if f.kinds[kind] > f.kinds[best] {
			best = kind
		}
	}
	return best
}

// isUsual holds for the commonest type, and where that is null, for the next too: such a field is optional.
func (f *field) isUsual(kind jsondoc.Kind) bool {
	return kind == f.commonest(jsondoc.Null) || kind == f.commonest(jsondoc.Bool)
}

// odd counts the places that lack the field or have an unusual type.
func (f *field) odd() int {
	odd := f.missing()
	for kind, count := range f.kinds {
		if !f.isUsual(jsondoc.Kind(kind)) {
			odd += count
		}
	}
	return odd
}

func (f *field) inArray() bool { return f != nil && (f.element || f.parent.inArray()) }
