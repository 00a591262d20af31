package published

import (
	"fmt"
	"math/rand/v2"

	"github.com/fpop/fpop/internal/bench/workload"
	"github.com/fpop/fpop/rel"
	"github.com/fpop/fpop/rule"
)

// accessPolicy derives what each user may see of a staff table. The rules are from
// tests/example/access-policy in Soufflé (UPL-1.0), after Olson, Gunter and Madhusudan, CCS 2008.
func accessPolicy() *Program {
	var (
		employee  = rel.New7("employee", symbol, symbol, number, symbol, symbol, symbol, number)
		view      = rel.New8("view_employee", symbol, symbol, symbol, number, symbol, symbol, symbol, number)
		insurance = rel.New1("insurance", symbol)
		log       = rel.New3("inslogtable", symbol, symbol, number)

		priv, viewPriv       = rel.New3("cwPriv", symbol, number, number), rel.New4("view_cwPriv", symbol, symbol, number, number)
		granted, revoked     = rel.New3("inscwPriv", symbol, number, number), rel.New3("delcwPriv", symbol, number, number)
		bank1, bank2         = rel.New2("bank1", number, number), rel.New2("bank2", number, number)
		viewBank1, viewBank2 = rel.New3("view_bank1", symbol, number, number), rel.New3("view_bank2", symbol, number, number)

		user, person, ssn     = symbolVar("user"), symbolVar("person"), symbolVar("ssn")
		email, dept, position = symbolVar("email"), symbolVar("dept"), symbolVar("position")
		salary, bday, x, y    = numberVar("salary"), numberVar("bday"), numberVar("x"), numberVar("y")

		alice, bob, noSSN, blank = rule.Const("Alice"), rule.Const("Bob"), rule.Const("0"), rule.Const(" ")
	)
	inFull := func(viewer rule.Term[string]) rule.Atom {
		return view.At(viewer, person, ssn, salary, email, dept, position, bday)
	}
	return &Program{
		Name: "access_policy",
		Want: workload.Answer{Size: 199_005, Check: 427_998_120_515_082},
		Rules: rule.Set{
			rule.Named("owner").When(employee.At(person, ssn, salary, email, dept, position, bday)).Then(inFull(alice)),
			// The lower case is the authors', and so this rule finds nothing.
			rule.Named("own").When(rule.Let(user, person), inFull(rule.Const("alice"))).Then(inFull(user)),
			rule.Named("manager").
				When(view.At(alice, user, anySymbol, anyNumber, anySymbol, dept, rule.Const("Manager"), anyNumber), inFull(alice)).
				Then(inFull(user)),
			rule.Named("colleague").
				When(view.At(alice, user, anySymbol, anyNumber, anySymbol, anySymbol, anySymbol, anyNumber),
					view.At(alice, person, anySymbol, anyNumber, email, dept, position, bday)).
				Then(view.At(user, person, noSSN, zero, email, dept, position, bday)),
			rule.Named("insurer").
				When(insurance.At(user),
					view.At(alice, person, anySymbol, anyNumber, anySymbol, anySymbol, anySymbol, bday),
					log.At(user, person, rule.Const[int32](92311))).
				Then(view.At(user, person, noSSN, zero, blank, blank, blank, bday)),

			rule.Named("privileges").When(priv.At(person, x, y)).Then(viewPriv.At(bob, person, x, y)),
			rule.Named("bank1").When(bank1.At(x, y)).Then(viewBank1.At(bob, x, y)),
			rule.Named("wall1").
				When(viewPriv.At(bob, user, one, anyNumber), revoked.At(user, one, anyNumber), granted.At(user, one, zero), viewBank1.At(bob, x, y)).
				Then(viewBank1.At(user, x, y)),
			rule.Named("bank2").When(bank2.At(x, y)).Then(viewBank2.At(bob, x, y)),
			rule.Named("wall2").
				When(viewPriv.At(bob, user, anyNumber, one), revoked.At(user, anyNumber, one), granted.At(user, zero, one), viewBank2.At(bob, x, y)).
				Then(viewBank2.At(user, x, y)),
		},
		generate: staff,
		inputs: []input{
			input7(employee), input1(insurance), input3(log), input3(priv), input3(granted), input3(revoked),
			input2(bank1), input2(bank2), input4(viewPriv), input3(viewBank1), input3(viewBank2),
		},
		results: []result{result8(view)},
	}
}

// staff has the shape of the authors' random data: five employees share a first name, one
// of which is Alice, and one in 500 is a manager.
func staff(r *rand.Rand, scale float64) Facts {
	facts, n := Facts{}, scaled(1000, scale, 2)
	name := func(i int) string {
		if i == 0 {
			return "Alice"
		}
		return fmt.Sprint("Name", i)
	}
	anyone := func() string { return name(r.IntN(1 + n/5)) }
	for i := range n {
		person, position := anyone(), fmt.Sprint("Position ", r.IntN(183))
		if i == 0 {
			person = name(0)
		}
		if i%500 == 1 {
			position = "Manager"
		}
		facts.add("employee", person, fmt.Sprintf("%03d-%02d-%04d", r.IntN(1000), r.IntN(100), i), 1+r.IntN(100),
			fmt.Sprintf("user%d@example.com", i), fmt.Sprint("Department ", r.IntN(182)), position, r.IntN(101))
		facts.add("insurance", anyone())
		facts.add("inslogtable", anyone(), anyone(), r.IntN(101))
		facts.add("cwPriv", anyone(), r.IntN(21), r.IntN(21))
		facts.add("bank1", r.IntN(21), r.IntN(21))
		facts.add("bank2", r.IntN(21), r.IntN(21))
	}
	return facts
}
