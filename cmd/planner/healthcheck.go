package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"

	"publicgood/internal/cli"
)

type healthcheckCommand struct {
	URL string `arg:"" help:"The /healthz or /readyz of a command's --metrics address."`
}

func (*healthcheckCommand) Help() string {
	return "Example: planner healthcheck http://127.0.0.1:9100/readyz"
}

// Run fetches the URL. For any status but 200 it fails, with the start of the response as the reason.
func (c *healthcheckCommand) Run(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, briefPatience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, c.URL, nil)
	if err != nil {
		return cli.BadInput(err)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		why, _ := io.ReadAll(io.LimitReader(response.Body, 500))
		return fmt.Errorf("%s: %s", response.Status, strings.TrimSpace(string(why)))
	}
	return nil
}
