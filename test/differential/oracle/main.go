// Command cue-oracle records what cuelang.org/go makes of CUE sources.
//
// It reads JSON lines {"id","source"} on stdin and prints one line for each:
//
//	{"id","json"}             the compact text of the exported value
//	{"id","error","message"}  error is "syntax", "conflict" or "incomplete"
//	{"id","skip":true}        the evaluation panicked or ran out of time
//
// A request may also name top-level "fields". The answer then has one such
// verdict under "fields" for each of them that exists, unless the source
// as a whole has a conflict.
package main

import (
	"encoding/json"
	"errors"
	"io"
	"log"
	"os"
	"strings"
	"time"

	"cuelang.org/go/cue"
	"cuelang.org/go/cue/cuecontext"
	cueerrors "cuelang.org/go/cue/errors"
	"cuelang.org/go/cue/parser"
)

const timeout = 2 * time.Second

type request struct {
	ID     string   `json:"id"`
	Source string   `json:"source"`
	Fields []string `json:"fields"`
}

type answer struct {
	ID      string            `json:"id,omitempty"`
	JSON    string            `json:"json,omitempty"`
	Error   string            `json:"error,omitempty"`
	Message string            `json:"message,omitempty"`
	Skip    bool              `json:"skip,omitempty"`
	Fields  map[string]answer `json:"fields,omitempty"`
}

func main() {
	log.SetFlags(0)
	in := json.NewDecoder(os.Stdin)
	out := json.NewEncoder(os.Stdout)
	out.SetEscapeHTML(false)
	for {
		var req request
		if err := in.Decode(&req); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			log.Fatalf("cue-oracle: reading input: %v", err)
		}
		ans := guarded(req)
		ans.ID = req.ID
		if err := out.Encode(ans); err != nil {
			log.Fatalf("cue-oracle: writing output: %v", err)
		}
	}
}

// guarded turns a panic or a timeout into a skip. An evaluation cannot be
// cancelled, so one that times out keeps running until the program exits.
func guarded(req request) answer {
	done := make(chan answer, 1)
	go func() {
		defer func() {
			if recover() != nil {
				done <- answer{Skip: true}
			}
		}()
		done <- evaluate(req)
	}()
	select {
	case ans := <-done:
		return ans
	case <-time.After(timeout):
		return answer{Skip: true}
	}
}

// evaluate exports the source in a fresh context.
func evaluate(req request) answer {
	file, err := parser.ParseFile("in.cue", req.Source)
	if err != nil {
		return failure("syntax", err)
	}
	value := cuecontext.New().BuildFile(file)
	ans := export(value)
	if ans.Error == "conflict" {
		return ans
	}
	ans.Fields = map[string]answer{}
	for _, name := range req.Fields {
		if field := value.LookupPath(cue.MakePath(cue.Str(name))); field.Exists() {
			ans.Fields[name] = export(field)
		}
	}
	return ans
}

// export lets the first stage to fail name the error, so compile errors (an
// unknown reference, say) count as conflicts.
func export(value cue.Value) answer {
	if err := value.Validate(); err != nil {
		return failure("conflict", err)
	}
	if err := value.Validate(cue.Concrete(true)); err != nil {
		return failure("incomplete", err)
	}
	text, err := value.MarshalJSON()
	if err != nil {
		return failure("incomplete", err)
	}
	return answer{JSON: string(text)}
}

// failure reports the first error in err on one line.
func failure(kind string, err error) answer {
	if list := cueerrors.Errors(err); len(list) > 0 {
		err = list[0]
	}
	return answer{Error: kind, Message: strings.Join(strings.Fields(err.Error()), " ")}
}
