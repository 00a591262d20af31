// Package facts reads and writes relations as CSV, TSV and Soufflé files, and reads
// Matrix Market and KONECT graphs.
//
// A table gives a name and a type to each column of a relation:
//
//	roads := facts.New3(facts.String[City]("from"), facts.String[City]("to"), facts.Int[Km]("km"))
//
//	err := roads.Load(s, edge, file)
//	err = roads.Write(os.Stdout, edge.All(s))
//
// [Table1] to [Table8] have the same methods: Load to insert a file into a relation,
// Read to get its rows without a solver, and Write. Columns are made by [String], [Int],
// [Float] and [Bool], and for any other type by [Text] or [Number].
//
// # Reading
//
// A file may be gzipped, in UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.
// Its separator, its decimal mark and whether it has a header are worked out from what
// it holds. Columns are found by name in a header, and otherwise taken in order. Padding,
// blank rows, # comments and a title above the header are passed over. Each of these
// guesses has an [Option] that overrides it.
//
// Every other row becomes a fact, or else the whole file is refused with an [*Error]
// and nothing is inserted. So is a file that could be read in two ways. The values are
// held in memory meanwhile. A row may take up to 16 MiB, and the file [MaxSize].
//
// # Writing
//
// Write sorts the rows, so the same facts always give the same bytes, and those read
// back as the same facts under the same options. A value that would not is an error,
// and nothing is written. [Spreadsheet] keeps a cell such as =1+1 from being run.
package facts

//go:generate go run ../../internal/api/gen facts arity.go
