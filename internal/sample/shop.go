package sample

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
)

const (
	orderCount = 900
	// hoursPerOrder spreads the orders over nearly two years.
	hoursPerOrder = 18
)

var opening = time.Time(day(2025, time.January, 6))

type shop struct {
	random *rand.Rand

	categories []category
	suppliers  []supplier
	products   []product
	companies  []company
	employees  []employee
	shippers   []shipper
	orders     []order
}

func newShop() *shop {
	s := &shop{random: rand.New(rand.NewPCG(1, 2)), shippers: shippers, employees: slices.Clone(staff)}
	manager := idOf("Employees", 0)
	for i := range s.employees[1:] {
		s.employees[i+1].ReportsTo = &manager
	}
	for _, town := range towns {
		s.settle(town)
	}
	s.stockShelves()
	for i := range orderCount {
		s.orders = append(s.orders, s.order(i))
	}
	return s
}

func (s *shop) addressIn(t town) address {
	return address{Line1: fmt.Sprintf(t.street, 1+s.random.IntN(120)), City: t.city, PostalCode: t.postalCode, Country: t.country}
}

func (s *shop) settle(t town) {
	s.suppliers = append(s.suppliers, supplier{Name: t.supplier, Contact: contact{t.agent, "Export Manager"}, Address: s.addressIn(t)})
	for i, name := range t.shops {
		s.companies = append(s.companies, company{
			Name:          name,
			Contact:       contact{t.people[i], contactTitles[s.random.IntN(len(contactTitles))]},
			Address:       s.addressIn(t),
			CustomerSince: moment(opening.AddDate(0, 0, -s.random.IntN(3000))),
		})
	}
}

func (s *shop) stockShelves() {
	for i, shelf := range shelves {
		s.categories = append(s.categories, shelf.category)
		for _, goods := range shelf.goods {
			p := product{
				Name:            goods.name,
				Supplier:        idOf("Suppliers", s.random.IntN(len(s.suppliers))),
				Category:        idOf("Categories", i),
				QuantityPerUnit: shelf.unit,
				PricePerUnit:    goods.price,
				Discontinued:    s.random.IntN(12) == 0,
				Tags:            []string{},
			}
			if !p.Discontinued {
				p.UnitsInStock = s.random.IntN(180)
			}
			for _, tag := range s.random.Perm(len(tags))[:s.random.IntN(4)] {
				p.Tags = append(p.Tags, tags[tag])
			}
			s.products = append(s.products, p)
		}
	}
}

func (s *shop) order(index int) order {
	orderedAt := opening.Add(time.Duration(index*hoursPerOrder) * time.Hour).Truncate(24 * time.Hour).
		Add(time.Duration(8*60+s.random.IntN(10*60)) * time.Minute)
	// The smaller of two draws makes some customers regulars.
	customer := min(s.random.IntN(len(s.companies)), s.random.IntN(2*len(s.companies)))
	o := order{
		Company:   idOf("Companies", customer),
		Employee:  idOf("Employees", s.random.IntN(len(s.employees))),
		OrderedAt: moment(orderedAt),
		RequireAt: moment(orderedAt.Truncate(24*time.Hour).AddDate(0, 0, 14+7*s.random.IntN(3))),
		ShipTo:    s.companies[customer].Address,
		ShipVia:   idOf("Shippers", s.random.IntN(len(s.shippers))),
		Freight:   cents(450 + s.random.IntN(900)),
	}
	if waiting := index >= orderCount-15 || s.random.IntN(80) == 0; !waiting {
		shippedAt := moment(orderedAt.AddDate(0, 0, 1+s.random.IntN(9)))
		o.ShippedAt = &shippedAt
	}
	discounts := []float64{0, 0, 0, 0, 0.05, 0.1, 0.15}
	for _, i := range s.random.Perm(len(s.products))[:1+s.random.IntN(5)] {
		line := orderLine{
			Product:      idOf("Products", i),
			ProductName:  s.products[i].Name,
			PricePerUnit: s.products[i].PricePerUnit,
			Quantity:     1 + s.random.IntN(1+s.random.IntN(60)),
			Discount:     discounts[s.random.IntN(len(discounts))],
		}
		o.Freight += cents(line.Quantity * (40 + s.random.IntN(120)))
		o.Lines = append(o.Lines, line)
	}
	return o
}
