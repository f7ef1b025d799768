package sample

import (
	"fmt"
	"time"
)

// cents is an amount of money, which JSON shows with two decimals.
type cents int

func (c cents) MarshalJSON() ([]byte, error) { return fmt.Appendf(nil, "%d.%02d", c/100, c%100), nil }

// moment is a time, which JSON shows as .NET does.
type moment time.Time

func (m moment) MarshalJSON() ([]byte, error) {
	return time.Time(m).AppendFormat(nil, `"2006-01-02T15:04:05.0000000"`), nil
}

func day(year int, month time.Month, day int) moment {
	return moment(time.Date(year, month, day, 0, 0, 0, 0, time.UTC))
}

type hiLo struct{ Max int }

type address struct {
	Line1, City, PostalCode, Country string
}

type contact struct {
	Name, Title string
}

type category struct {
	Name, Description string
}

type supplier struct {
	Name    string
	Contact contact
	Address address
}

type product struct {
	Name, Supplier, Category, QuantityPerUnit string
	PricePerUnit                              cents
	UnitsInStock                              int
	Discontinued                              bool
	Tags                                      []string
}

type company struct {
	Name          string
	Contact       contact
	Address       address
	CustomerSince moment
}

type employee struct {
	FirstName, LastName, Title string
	HiredAt                    moment
	ReportsTo                  *string
	Languages                  []string
}

type shipper struct {
	Name        string
	TransitDays int
}

type order struct {
	Company, Employee    string
	OrderedAt, RequireAt moment
	ShippedAt            *moment
	ShipTo               address
	ShipVia              string
	Freight              cents
	Lines                []orderLine
}

type orderLine struct {
	Product, ProductName string
	PricePerUnit         cents
	Quantity             int
	Discount             float64
}
