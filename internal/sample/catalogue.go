package sample

// goods is a product before it has a supplier and stock.
type goods struct {
	name  string
	price cents
}

var shelves = []struct {
	category
	unit  string
	goods []goods
}{
	{category{"Tea", "Loose leaf: green, black, oolong and herbal"}, "500 g tin", []goods{
		{"Morning Mist Sencha 煎茶", 3450}, {"Rookery Breakfast Blend", 1800}, {"Smoked Pine Souchong", 2675},
		{"Cloud Terrace Oolong 烏龍茶", 4200}, {"Thé à la menthe", 1490}, {"Rize Çayı", 1125},
		{"Honeybush & Vanilla", 1360}, {"First Flush Highland", 5800},
	}},
	{category{"Coffee", "Whole beans, roasted every week"}, "1 kg bag", []goods{
		{"Night Heron Espresso", 2390}, {"Café da Manhã", 1950}, {"Volcán Azul Filter", 2980}, {"Monsoon Wharf", 2240},
		{"Søndag Light Roast", 3100}, {"Sleepy Owl Decaf", 2175}, {"Cà phê Đà Lạt", 1780},
	}},
	{category{"Spices", "Whole spices, blends and salts"}, "250 g jar", []goods{
		{"Pimentón Ahumado", 790}, {"Long Pepper", 1240}, {"Green Cardamom Pods", 1995}, {"Za’atar", 860},
		{"Shichimi 七味", 1150}, {"Fleur de sel", 940}, {"Saffron Threads", 18900}, {"Juniper Berries", 680},
	}},
	{category{"Preserves", "Jams, honeys and pickles"}, "6 jars", []goods{
		{"Cloudberry Jam", 4140}, {"Bitter Orange Marmalade", 2100}, {"Thyme Honey (Μέλι)", 4750}, {"Powidła Śliwkowe", 1860},
		{"Crème de marrons", 2520}, {"Pickled Walnuts", 2890}, {"Fig & Fennel Chutney", 2340},
	}},
	{category{"Chocolate", "Bars, pralines and drinking chocolate"}, "box of 12", []goods{
		{"Midnight 85%", 3840}, {"Sea Salt & Rye", 3600}, {"Gianduiotti", 2950}, {"Chocolate a la taza", 2280},
		{"Pralinés aux noisettes", 4490}, {"Candied Yuzu Peel 柚子", 5200},
	}},
	{category{"Bakery", "Biscuits and crispbreads that keep"}, "10 packets", []goods{
		{"Rågknäcke", 1750}, {"Almond Cantucci", 2600}, {"Ginger Oatcakes", 1590}, {"Gewürzspekulatius", 1900},
		{"Sablés au beurre", 2450}, {"Sesame Senbei せんべい", 2800},
	}},
	{category{"Oils", "Cold-pressed oils and aged vinegars"}, "750 ml bottle", []goods{
		{"Early Harvest Olive Oil", 1690}, {"Kürbiskernöl", 2150}, {"Vinagre de Jerez", 980}, {"Huile de noix", 1820},
		{"Toasted Sesame Oil 참기름", 1340}, {"Twelve-Year Balsamic", 6400},
	}},
	{category{"Equipment", "Things to brew, grind and pour with"}, "1 piece", []goods{
		{"Cast Iron Teapot", 7900}, {"Hand Grinder", 11250}, {"Copper Cezve", 3475}, {"Gooseneck Kettle", 6490},
		{"Bamboo Whisk 茶筅", 1600}, {"Granite Mortar", 4300},
	}},
}

var tags = []string{"organic", "fair trade", "bestseller", "seasonal", "gift", "small batch"}

var shippers = []shipper{{"Swift Wing Couriers", 2}, {"Blue Keel Freight", 9}, {"Overland Parcel Co-op", 4}}

// staff starts with the manager, to whom the others report.
var staff = []employee{
	{FirstName: "Ingrid", LastName: "Våge", Title: "Managing Director", HiredAt: day(2016, 3, 1), Languages: []string{"nb", "en", "de"}},
	{FirstName: "Tomás", LastName: "Quiroga", Title: "Sales Manager", HiredAt: day(2017, 9, 18), Languages: []string{"es", "pt", "en"}},
	{FirstName: "Amara", LastName: "Okonjo", Title: "Account Manager", HiredAt: day(2019, 1, 7), Languages: []string{"en", "fr"}},
	{FirstName: "Łucja", LastName: "Wróbel", Title: "Account Manager", HiredAt: day(2020, 6, 15), Languages: []string{"pl", "cs", "en"}},
	{FirstName: "Haruto", LastName: "Kasai", Title: "Tea Buyer", HiredAt: day(2021, 4, 12), Languages: []string{"ja", "en"}},
	{FirstName: "Zoë", LastName: "Marchetti", Title: "Sales Representative", HiredAt: day(2022, 10, 3), Languages: []string{"it", "fr", "en"}},
	{FirstName: "Deniz", LastName: "Karagöz", Title: "Sales Representative", HiredAt: day(2023, 2, 20), Languages: []string{"tr", "de", "en"}},
	{FirstName: "Niamh", LastName: "O’Rourke", Title: "Sales Representative", HiredAt: day(2024, 8, 5), Languages: []string{"en", "ga"}},
}

var contactTitles = []string{"Owner", "Buyer", "Head Chef", "Shop Manager"}

// town has one supplier, and a customer for each of its shops. People go with shops, in order.
type town struct {
	city, country, postalCode string
	// street has a %d for the house number.
	street          string
	supplier, agent string
	shops, people   []string
}

var towns = []town{
	{"Lyon", "France", "69002", "%d rue des Tisserands", "Comptoir des Deux Rives", "Gaëtan Perrault",
		[]string{"Café de la Pie", "Épicerie Beausoleil", "Le Héron Gourmand", "Maison Clairval"},
		[]string{"Élodie Garnache", "Benoît Ravel", "Anaïs Morvan", "Loïc Delorme"}},
	{"Nantes", "France", "44000", "%d quai des Brumes", "Salines de l’Estuaire", "Solène Guivarch",
		[]string{"Thé & Marée", "La Cuillère Bleue", "Au Merle Moqueur"},
		[]string{"Maëlle Kerouan", "Jérôme Aubry", "Inès Belkacem"}},
	{"München", "Germany", "80469", "Dohlenstraße %d", "Ölmühle Isartal", "Vroni Höfler",
		[]string{"Kaffeehaus Föhn", "Feinkost Grünwald & Töchter", "Teestube Nußbaum", "Süßes Eck"},
		[]string{"Jürgen Haßler", "Annika Brückner", "Emre Yıldız", "Käthe Lindl"}},
	{"Leipzig", "Germany", "04109", "Am Rabenhof %d", "Backwerk Lerche", "Matthias Röder",
		[]string{"Bohne & Blatt", "Café Zaunkönig", "Vorratskammer Süd"},
		[]string{"Mareike Voß", "Tilo Körner", "Linh Phạm"}},
	{"Bristol", "UK", "BS1 6QH", "%d Jackdaw Lane", "Avon Preserving Company", "Imogen Thrupp",
		[]string{"The Crooked Kettle", "Harbour Larder", "Pennywort & Finch", "Two Magpies Deli"},
		[]string{"Harriet Coombes", "Dev Raman", "Siân Pritchard", "Oliver Tuckwell"}},
	{"Portland", "USA", "97214", "%d Alder Crest Avenue", "Cascade Ember Roasters", "Wes Calloway",
		[]string{"Rainy Day Provisions", "Fern & Filter", "Old Trestle Market", "Juniper Counter", "Bridgeside Bakery"},
		[]string{"Maya Thornquist", "Caleb Ostrow", "Renée Whitlock", "Marcus Adeyemi", "June Nakagawa"}},
	{"São Paulo", "Brazil", "05416-001", "Rua das Gralhas, %d", "Fazenda Três Irmãs", "Cecília Brandão",
		[]string{"Empório Sabiá", "Padaria Estação", "Grão & Prosa"},
		[]string{"João Figueiró", "Conceição Prado", "Luís Tavares"}},
	{"Kraków", "Poland", "31-055", "ul. Krucza %d", "Przetwórnia Złoty Sad", "Michał Dąbek",
		[]string{"Herbaciarnia Pod Gawronem", "Spiżarnia Babci Józi", "Kawiarnia Źródło"},
		[]string{"Małgorzata Żak", "Paweł Sęk", "Jadwiga Kołodziej"}},
	{"京都", "Japan", "604-8091", "中京区烏町%d", "霧山茶園", "小川 結衣",
		[]string{"喫茶からす", "月見堂", "Kamogawa Pantry"},
		[]string{"森田 葵", "高橋 蓮", "Yui Hoshino"}},
	{"Göteborg", "Sweden", "413 04", "Skatgränd %d", "Norrsken Bär AB", "Måns Hägg",
		[]string{"Kafé Måsen", "Skafferiet på Hörnet", "Fika & Flärd"},
		[]string{"Åsa Lindqvist", "Björn Ekdahl", "Saga Öberg"}},
	{"Sevilla", "Spain", "41003", "Calle de la Urraca, %d", "Almazara Peña Alta", "Íñigo Salcedo",
		[]string{"Ultramarinos Doña Inés", "La Cigüeña", "Azafrán y Sal"},
		[]string{"Rocío Ibáñez", "Andrés Muñiz", "Pilar Cárdenas"}},
	{"Θεσσαλονίκη", "Greece", "546 24", "Οδός Κοράκων %d", "Μελισσοκομία Ολύμπου", "Δάφνη Λαζάρου",
		[]string{"Καφενείο Η Κίσσα", "Aegean Spoon"},
		[]string{"Ελένη Μαυρίδου", "Nikos Stavrakis"}},
}
