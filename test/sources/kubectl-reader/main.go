// Records what kubectl's reader makes of each text in ../kubectl-readings.jsonl:
//
//	go run . < ../kubectl-readings.jsonl > recorded && mv recorded ../kubectl-readings.jsonl
package main

import (
	"encoding/json"
	"io"
	"os"
	"strings"

	"k8s.io/apimachinery/pkg/util/yaml"
)

type reading struct {
	Text string `json:"text"`
	// Null if kubectl refuses the text.
	Values []any `json:"values"`
}

func read(text string) []any {
	values := []any{}
	decoder := yaml.NewYAMLOrJSONDecoder(strings.NewReader(text), 4096)
	for {
		var value any
		if err := decoder.Decode(&value); err == io.EOF {
			return values
		} else if err != nil {
			return nil
		}
		if value != nil {
			values = append(values, value)
		}
	}
}

func main() {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	out.SetEscapeHTML(false)
	for {
		var line reading
		if in.Decode(&line) != nil {
			return
		}
		out.Encode(reading{line.Text, read(line.Text)})
	}
}
