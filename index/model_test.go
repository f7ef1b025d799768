package index_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"corvid/api"
)

type order struct {
	company, total int
	notes          string
}

// shop is the plain model that the indexes must agree with.
type shop struct {
	*fixture
	random          *rand.Rand
	size, companies int
	orders          map[int]order
	names           map[int]string
}

var vocabulary = strings.Fields("red green blue fox whale owl")

func (s *shop) change() api.Command {
	n, company := s.random.IntN(s.size), s.random.IntN(s.companies)
	word := func() string { return vocabulary[s.random.IntN(len(vocabulary))] }
	switch roll := s.random.IntN(100); {
	case roll < 2:
		delete(s.names, company)
		return api.Delete{ID: fmt.Sprint("companies/", company)}
	case roll < 6:
		s.names[company] = word()
		return putOf(fmt.Sprint("Companies/", company), `{"Name":%q}`, s.names[company])
	case roll < 30:
		delete(s.orders, n)
		return api.Delete{ID: fmt.Sprint("orders/", n)}
	}
	o := order{company, s.random.IntN(1000), word() + " " + word()}
	s.orders[n] = o
	return putOf(fmt.Sprint("orders/", n), `{"Company":"companies/%d","Total":%d,"Notes":%q}`, o.company, o.total, o.notes)
}

func (s *shop) compare() {
	var wantTotals, wantNamed, wantGroups, wantRed []string
	counts, sums := map[int]int{}, map[int]int{}
	for n, o := range s.orders {
		wantTotals = append(wantTotals, fmt.Sprintf(`orders/%d{"Total":%d}`, n, o.total))
		if name, known := s.names[o.company]; known {
			wantNamed = append(wantNamed, fmt.Sprintf(`orders/%d{"Name":%q}`, n, name))
		}
		if slices.Contains(strings.Fields(o.notes), "red") {
			wantRed = append(wantRed, fmt.Sprint(n))
		}
		counts[o.company]++
		sums[o.company] += o.total
	}
	for company, count := range counts {
		wantGroups = append(wantGroups, companyRow(company, count, sums[company]))
	}
	s.expect("Totals", wantTotals...)
	s.expect("Named", wantNamed...)
	s.expect("ByCompany", wantGroups...)
	s.equal(s.bodies("Sums"), sorted(wantGroups))
	s.check(s.WaitForIndex(s.ctx, "Notes"))
	s.equal(sorted(s.search(false, 0, "red")), sorted(wantRed))
}

func TestIndexesAgreeWithAModel(t *testing.T) {
	for seed, c := range map[uint64]struct{ size, companies, rounds, largestWrite int }{
		1: {size: 12, companies: 4, rounds: 80, largestWrite: 8},
		2: {size: 6000, companies: 2, rounds: 10, largestWrite: 6000},
		3: {size: 6000, companies: 3000, rounds: 8, largestWrite: 6000},
	} {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s := &shop{
				fixture: onDisk(t), random: rand.New(rand.NewPCG(seed, 0)), size: c.size, companies: c.companies,
				orders: map[int]order{}, names: map[int]string{},
			}
			s.define(totals)
			s.define(notes)
			s.define(writingTo(byCompany, "Sums"))
			s.define(mapIndex("Named", `from o in docs.Orders let c = LoadDocument(o.Company) where c != null select new { c.Name }`))
			for range c.rounds {
				for range 2 {
					commands := make([]api.Command, 1+s.random.IntN(c.largestWrite>>s.random.IntN(4)))
					for i := range commands {
						commands[i] = s.change()
					}
					s.write(commands...)
					switch name := s.fixture.names()[s.random.IntN(4)]; s.random.IntN(6) {
					case 0:
						s.restart()
					case 1:
						s.control(name, api.ResetIndex)
					}
				}
				must(s.checkAll()) // while the indexes are at work
				s.compare()
			}
		})
	}
}

func TestOneLoadedDocumentReindexesManyInBatches(t *testing.T) {
	const orders = 9000
	f := onDisk(t)
	f.putOrders(orders, 1)
	f.define(named)
	f.settle()
	f.put("companies/0", `{"Name":"first"}`)
	f.restart()
	f.put("companies/0", `{"Name":"second"}`)
	f.settle()
	f.equal(f.terms("Named", "Name", 0), fmt.Sprintf(`["second"×%d]`, orders))
}

func TestALoadedIDOutlivesTheMemoryItWasComputedIn(t *testing.T) {
	f := onDisk(t)
	for n := range 10 {
		f.put(fmt.Sprint("orders/", n), fmt.Sprintf(`{"N":%d}`, n))
	}
	f.define(mapIndex("Named", `from o in docs.Orders let c = LoadDocument("companies/" + o.N) where c != null select new { c.Name }`))
	f.settle()
	f.put("companies/3", `{"Name":"third"}`)
	f.expect("Named", `orders/3{"Name":"third"}`)
}
