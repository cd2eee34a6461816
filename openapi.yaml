openapi: 3.1.0
info:
  title: Crosshatch
  version: "1"
  description: Bayesian crossed random effects models over HTTP.
components:
  securitySchemes:
    key:
      type: http
      scheme: bearer
      description: Needed only where the operator has set keys.
  schemas:
    BatchRanking:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - canceled
        progress:
          $ref: "#/components/schemas/Progress"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
        startedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        finishedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        dataset:
          type: string
          description: Its catalogue, or empty if it has none.
        error:
          anyOf:
            - $ref: "#/components/schemas/Problem"
            - type: "null"
        fit:
          type: string
        question:
          type: object
          properties:
            factor:
              type: string
            context:
              default: {}
              description: The other columns of the row, such as the user. Only the levels
                nested in it are ranked.
              type: object
              additionalProperties:
                type:
                  - string
                  - number
                  - boolean
                  - "null"
            candidates:
              description: Labels, or objects with the factor's column and the candidate's
                covariates. All levels by default.
              maxItems: 1000000
              type: array
              items:
                anyOf:
                  - type:
                      - string
                      - number
                      - boolean
                  - type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
            catalogue:
              description: "In place of `candidates`: a dataset with the factor's column,
                which may list levels that the fit has not seen."
              type: string
            filter:
              description: For each column, the labels to keep, or a range with its ends
                included. The columns are the catalogue's or the levels'
                attributes, and a missing value does not pass.
              type: object
              propertyNames:
                type: string
              additionalProperties:
                anyOf:
                  - type: array
                    items:
                      type:
                        - string
                        - number
                        - boolean
                  - type: object
                    properties:
                      min:
                        type: number
                      max:
                        type: number
                    additionalProperties: false
            exclude:
              default: []
              type: array
              items:
                type:
                  - string
                  - number
                  - boolean
            excludeSeen:
              description: Leaves out the levels that shared a training row with the context's
                level of the largest other factor, or of the one named, and
                those in `history`.
              type:
                - boolean
                - string
            strategy:
              default: mean
              type: string
              enum:
                - mean
                - lowerBound
                - upperBound
                - thompson
            interval:
              default: 0.9
              description: The probability inside each interval.
              type: number
              exclusiveMinimum: 0
              maximum: 0.9999
            limit:
              default: 10
              type: integer
              minimum: 1
              maximum: 100000
            seed:
              description: For `thompson`. Drawn and reported if none is given.
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            for:
              type: string
              description: The factor, such as the user, for each of whose levels there is a
                ranking.
          required:
            - factor
            - context
            - exclude
            - strategy
            - interval
            - limit
            - for
          additionalProperties: false
          description: With its defaults written out, and for `thompson` its seed.
        result:
          anyOf:
            - $ref: "#/components/schemas/BatchRankingResult"
            - type: "null"
      required:
        - id
        - status
        - progress
        - createdAt
        - startedAt
        - finishedAt
        - dataset
        - error
        - fit
        - question
        - result
      additionalProperties: false
    BatchRankingRequestInput:
      type: object
      properties:
        factor:
          type: string
        context:
          default: {}
          description: The other columns of the row, such as the user. Only the levels
            nested in it are ranked.
          type: object
          additionalProperties:
            type:
              - string
              - number
              - boolean
              - "null"
        candidates:
          description: Labels, or objects with the factor's column and the candidate's
            covariates. All levels by default.
          maxItems: 1000000
          type: array
          items:
            anyOf:
              - type:
                  - string
                  - number
                  - boolean
              - type: object
                additionalProperties:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
        catalogue:
          description: "In place of `candidates`: a dataset with the factor's column,
            which may list levels that the fit has not seen."
          type: string
        filter:
          description: For each column, the labels to keep, or a range with its ends
            included. The columns are the catalogue's or the levels' attributes,
            and a missing value does not pass.
          type: object
          propertyNames:
            type: string
          additionalProperties:
            anyOf:
              - type: array
                items:
                  type:
                    - string
                    - number
                    - boolean
              - type: object
                properties:
                  min:
                    type: number
                  max:
                    type: number
                additionalProperties: false
        exclude:
          default: []
          type: array
          items:
            type:
              - string
              - number
              - boolean
        excludeSeen:
          description: Leaves out the levels that shared a training row with the context's
            level of the largest other factor, or of the one named, and those in
            `history`.
          type:
            - boolean
            - string
        strategy:
          default: mean
          type: string
          enum:
            - mean
            - lowerBound
            - upperBound
            - thompson
        interval:
          default: 0.9
          description: The probability inside each interval.
          type: number
          exclusiveMinimum: 0
          maximum: 0.9999
        limit:
          default: 10
          type: integer
          minimum: 1
          maximum: 100000
        seed:
          description: For `thompson`. Drawn and reported if none is given.
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        for:
          type: string
          description: The factor, such as the user, for each of whose levels there is a
            ranking.
        fit:
          description: The id of a fit. Give this or `model`.
          type: string
        model:
          description: The name of a model, whose current version at the time of the
            request is used.
          type: string
      required:
        - factor
        - for
      additionalProperties: false
    BatchRankingResult:
      type: object
      properties:
        rows:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
          description: How many its CSV has, besides the header.
        converged:
          type: boolean
          description: Do not use the rows when this is false; the fit's warnings say why.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
      required:
        - rows
        - converged
        - warnings
      additionalProperties: false
    Check:
      type: object
      properties:
        name:
          type: string
          description: "`outliers`, `overdispersion` or `excess_zeros`."
        observed:
          type: number
          description: A statistic of the data.
        lower:
          type: number
          description: Its range in data simulated from the fit.
        upper:
          type: number
        passed:
          type: boolean
          description: False only where the misfit is sure and large enough to matter. A
            warning of that name says more.
      required:
        - name
        - observed
        - lower
        - upper
        - passed
      additionalProperties: false
    Comparison:
      type: object
      properties:
        fit:
          type: string
          description: The fit that answered.
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the fit's warnings say
            why.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        levels:
          type: array
          items:
            type: object
            properties:
              mean:
                type: number
              sd:
                type: number
              lower:
                type: number
              upper:
                type: number
              level:
                type: string
              probabilityBest:
                type: number
            required:
              - mean
              - sd
              - lower
              - upper
              - level
              - probabilityBest
            additionalProperties: false
        differences:
          type: array
          items:
            type: object
            properties:
              mean:
                type: number
              sd:
                type: number
              lower:
                type: number
              upper:
                type: number
              first:
                type: string
              second:
                type: string
              probabilityPositive:
                type: number
            required:
              - mean
              - sd
              - lower
              - upper
              - first
              - second
              - probabilityPositive
            additionalProperties: false
            description: The effect of `first` less that of `second`.
        newLevels:
          type: array
          items:
            type: string
          description: The levels that the fit has not seen.
        filled:
          type: array
          items:
            type: string
          description: The columns that were left out and that a known level supplied,
            such as a lecturer's department.
      required:
        - fit
        - converged
        - warnings
        - levels
        - differences
        - newLevels
        - filled
      additionalProperties: false
    CrossValidation:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - canceled
        progress:
          $ref: "#/components/schemas/Progress"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
        startedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        finishedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        dataset:
          type: string
          description: That of the first fit.
        error:
          anyOf:
            - $ref: "#/components/schemas/Problem"
            - type: "null"
        fits:
          type: array
          items:
            type: string
        result:
          anyOf:
            - $ref: "#/components/schemas/CrossValidationResult"
            - type: "null"
      required:
        - id
        - status
        - progress
        - createdAt
        - startedAt
        - finishedAt
        - dataset
        - error
        - fits
        - result
      additionalProperties: false
    CrossValidationRequestInput:
      type: object
      properties:
        fits:
          minItems: 1
          maxItems: 20
          type: array
          items:
            type: string
          description: The ids of fits to the same rows and response.
      required:
        - fits
      additionalProperties: false
    CrossValidationResult:
      type: object
      properties:
        fits:
          type: array
          items:
            type: object
            properties:
              fit:
                type: string
              elpd:
                type: number
                description: The sum of each row's log predictive density, given all other rows.
                  Higher is better.
              se:
                type: number
                description: Its standard error. To compare fits, use `seDifference`.
              pLoo:
                type: number
                description: "The effective number of parameters: how much better the fit scores
                  rows it has seen."
              mcse:
                type: number
                description: Roughly how much `elpd` would change with another seed.
              unreliableRows:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
                description: How many rows could not be scored reliably. They tend to flatter
                  the fit.
              firstUnreliableRows:
                type: array
                items:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
                description: The first 100 of them, counting the dataset's rows from 1.
              elpdDifference:
                type: number
                description: "`elpd` less the best fit's: 0 for the best, and negative for the
                  others."
              seDifference:
                type: number
                description: The standard error of that difference.
            required:
              - fit
              - elpd
              - se
              - pLoo
              - mcse
              - unreliableRows
              - firstUnreliableRows
              - elpdDifference
              - seDifference
            additionalProperties: false
          description: Best first.
        rows:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
          description: How many were scored, each as often as its frequency.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
      required:
        - fits
        - rows
        - warnings
      additionalProperties: false
    Dataset:
      type: object
      properties:
        id:
          type: string
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
        extends:
          description: The dataset whose rows come first in this one.
          type:
            - string
            - "null"
        rows:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        columns:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              type:
                type: string
                enum:
                  - number
                  - text
                description: Whether every value is a number. Any column can serve as labels.
              distinct:
                anyOf:
                  - type: integer
                    minimum: -9007199254740991
                    maximum: 9007199254740991
                  - type: "null"
                description: Null beyond two million, and where a model's observations were
                  added.
              missing:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
              decimal:
                description: Where numbers came with a decimal comma, which added rows are then
                  expected to have.
                type: string
                const: comma
              unreadable:
                description: Why no model can use this column. The others are not affected.
                type: string
            required:
              - name
              - type
              - distinct
              - missing
            additionalProperties: false
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
      required:
        - id
        - createdAt
        - extends
        - rows
        - columns
        - warnings
      additionalProperties: false
    Delivery:
      type: object
      properties:
        id:
          type: string
          description: The `webhook-id` header, the same in every attempt.
        type:
          type: string
        status:
          type: string
          enum:
            - pending
            - succeeded
            - failed
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
        nextAttemptAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        attempts:
          type: array
          items:
            type: object
            properties:
              at:
                type: string
                format: date-time
                pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
                description: RFC 3339, in UTC.
              status:
                anyOf:
                  - type: integer
                    minimum: -9007199254740991
                    maximum: 9007199254740991
                  - type: "null"
              error:
                type:
                  - string
                  - "null"
            required:
              - at
              - status
              - error
            additionalProperties: false
      required:
        - id
        - type
        - status
        - createdAt
        - nextAttemptAt
        - attempts
      additionalProperties: false
    Effect:
      type: object
      properties:
        level:
          type: string
        coefficient:
          type: string
        count:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
          description: The rows in this level.
        mean:
          type: number
        sd:
          type: number
        q5:
          type: number
        q95:
          type: number
        essBulk:
          type:
            - number
            - "null"
        rhat:
          type:
            - number
            - "null"
        rankQ5:
          description: "With `ranks`: quantiles of its place among all levels, where 1 is
            the greatest effect."
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        rankMedian:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        rankQ95:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
      required:
        - level
        - coefficient
        - count
        - mean
        - sd
        - q5
        - q95
        - essBulk
        - rhat
      additionalProperties: false
    Evaluation:
      type: object
      properties:
        fit:
          type: string
          description: The fit that answered.
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the fit's warnings say
            why.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        rmse:
          type: number
        mae:
          type: number
        logScore:
          type: number
          description: The mean log predictive density of a row; higher is better.
        coverage:
          type: number
          description: The share of rows inside their predictive interval.
        auc:
          description: "For `bernoulli`: the chance that a success is predicted above a
            failure. Null unless there are both."
          type:
            - number
            - "null"
        ndcg:
          description: "With `within`: the mean NDCG at 10 over its levels with two rows
            or more, with the response as gain."
          type:
            - number
            - "null"
        rowsUsed:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        rowsDropped:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        rowsWithNewLevels:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        filled:
          type: array
          items:
            type: string
          description: The columns that were left out and that a known level supplied,
            such as a lecturer's department.
      required:
        - fit
        - converged
        - warnings
        - rmse
        - mae
        - logScore
        - coverage
        - rowsUsed
        - rowsDropped
        - rowsWithNewLevels
        - filled
      additionalProperties: false
    Fit:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - canceled
        progress:
          $ref: "#/components/schemas/Progress"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
        startedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        finishedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        dataset:
          type: string
        error:
          anyOf:
            - $ref: "#/components/schemas/Problem"
            - type: "null"
        model:
          description: As it was asked for.
          $ref: "#/components/schemas/Model"
        sampler:
          description: As it was asked for, with the seed.
          $ref: "#/components/schemas/Sampler"
        namedModel:
          description: The named model that it is a version of.
          type:
            - string
            - "null"
        startedFrom:
          description: The fit near whose posterior its chains started.
          type:
            - string
            - "null"
        webhook:
          anyOf:
            - type: object
              properties:
                url:
                  type: string
                secret:
                  description: Only in the answer to the request that set the webhook.
                  type: string
              required:
                - url
              additionalProperties: false
            - type: "null"
        result:
          anyOf:
            - $ref: "#/components/schemas/FitResult"
            - type: "null"
      required:
        - id
        - status
        - progress
        - createdAt
        - startedAt
        - finishedAt
        - dataset
        - error
        - model
        - sampler
        - namedModel
        - startedFrom
        - webhook
        - result
      additionalProperties: false
    FitRequestInput:
      type: object
      properties:
        dataset:
          type: string
        data:
          description: An array of row objects, or an object of column arrays.
          anyOf:
            - type: array
              items:
                type: object
                additionalProperties:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
            - type: object
              additionalProperties:
                type: array
                items:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
        model:
          $ref: "#/components/schemas/ModelInput"
        sampler:
          $ref: "#/components/schemas/SamplerInput"
        webhook:
          type: object
          properties:
            url:
              type: string
              maxLength: 2000
              format: uri
            secret:
              description: Made for you if you give none.
              type: string
              maxLength: 200
              pattern: ^whsec_(?:[A-Za-z0-9+/]{4}){4,}(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$
          required:
            - url
          additionalProperties: false
      required:
        - model
      additionalProperties: false
      examples:
        - model:
            formula: y ~ 1 + (1 | user) + (1 | item)
          data:
            user:
              - a
              - a
              - a
              - b
              - b
              - b
              - c
              - c
              - c
              - d
              - d
              - d
            item:
              - x
              - y
              - z
              - x
              - y
              - z
              - x
              - y
              - z
              - x
              - y
              - z
            y:
              - 4
              - 3
              - 5
              - 2
              - 1
              - 4
              - 5
              - 3
              - 5
              - 3
              - 3
              - 4
    FitResult:
      type: object
      properties:
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the warnings say why.
        checks:
          description: Whether the model suits the data. Absent from a fit that was stored
            before there were checks.
          type: array
          items:
            $ref: "#/components/schemas/Check"
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        parameters:
          type: array
          items:
            $ref: "#/components/schemas/ParameterSummary"
        factorAverages:
          type: array
          items:
            $ref: "#/components/schemas/ParameterSummary"
          description: Each factor's mean level, named by factor, or as `factor__x` for a
            slope.
        varianceShares:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              kind:
                type: string
                enum:
                  - factor
                  - latent
                  - residual
              mean:
                type: number
              sd:
                type: number
              q5:
                type: number
              median:
                type: number
              q95:
                type: number
            required:
              - name
              - kind
              - mean
              - sd
              - q5
              - median
              - q95
            additionalProperties: false
        terms:
          type: array
          items:
            type: object
            properties:
              name:
                type: string
              levels:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
              finiteSd:
                type: object
                properties:
                  mean:
                    type: number
                  sd:
                    type: number
                  q5:
                    type: number
                  median:
                    type: number
                  q95:
                    type: number
                required:
                  - mean
                  - sd
                  - q5
                  - median
                  - q95
                additionalProperties: false
                description: The standard deviation among the observed levels, of the term's
                  first coefficient.
              coefficients:
                type: array
                items:
                  type: object
                  properties:
                    name:
                      type: string
                    finiteSd:
                      type: object
                      properties:
                        mean:
                          type: number
                        sd:
                          type: number
                        q5:
                          type: number
                        median:
                          type: number
                        q95:
                          type: number
                      required:
                        - mean
                        - sd
                        - q5
                        - median
                        - q95
                      additionalProperties: false
                  required:
                    - name
                    - finiteSd
                  additionalProperties: false
              minEssBulk:
                type:
                  - number
                  - "null"
              maxRhat:
                type:
                  - number
                  - "null"
            required:
              - name
              - levels
              - finiteSd
              - coefficients
              - minEssBulk
              - maxRhat
            additionalProperties: false
        inputs:
          type: array
          items:
            type: object
            properties:
              column:
                type: string
              role:
                type: string
                enum:
                  - group
                  - covariate
                  - size
              labels:
                anyOf:
                  - type: array
                    items:
                      type: string
                  - type: "null"
            required:
              - column
              - role
              - labels
            additionalProperties: false
          description: The columns that a prediction reads. A `size` is a weight or a
            number of trials, and `labels` are those of a categorical covariate.
        rowsUsed:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        rowsDropped:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        model:
          type: object
          properties:
            formula:
              type: string
            family:
              type: string
            link:
              type: string
            weights:
              type: string
            trials:
              type: string
            frequencies:
              type: string
            baselines:
              type: object
              propertyNames:
                type: string
                maxLength: 4000
              additionalProperties:
                anyOf:
                  - type: string
                    maxLength: 1000
                  - type: number
                  - type: boolean
            success:
              type: string
            categories:
              type: array
              items:
                type:
                  - string
                  - number
            priors:
              type: object
              propertyNames:
                type: string
              additionalProperties:
                type: string
          required:
            - formula
            - family
            - link
            - priors
          additionalProperties: false
          description: With every default written out.
        sampler:
          type: object
          properties:
            algorithm:
              type: string
              enum:
                - auto
                - collapsed
                - gibbs
            parameterExpansion:
              type: boolean
            chains:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            seed:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            warmup:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            draws:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
            targetEss:
              type: number
            maxSeconds:
              type: number
          required:
            - algorithm
            - parameterExpansion
            - chains
            - seed
            - warmup
            - draws
            - targetEss
            - maxSeconds
          additionalProperties: false
        timing:
          type: object
          properties:
            queuedSeconds:
              type: number
            prepareSeconds:
              type: number
            samplingSeconds:
              type: number
              description: Warm-up and convergence checks included.
            summarySeconds:
              type: number
            checkSeconds:
              description: The part of `summarySeconds` that `checks` took.
              type: number
          required:
            - queuedSeconds
            - prepareSeconds
            - samplingSeconds
            - summarySeconds
          additionalProperties: false
      required:
        - converged
        - warnings
        - parameters
        - factorAverages
        - varianceShares
        - terms
        - inputs
        - rowsUsed
        - rowsDropped
        - model
        - sampler
        - timing
      additionalProperties: false
    Means:
      type: object
      properties:
        fit:
          type: string
          description: The fit that answered.
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the fit's warnings say
            why.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        items:
          type: array
          items:
            type: object
            properties:
              mean:
                type: number
              sd:
                type: number
              lower:
                type: number
              upper:
                type: number
              median:
                type: number
              at:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
            required:
              - mean
              - sd
              - lower
              - upper
              - median
              - at
            additionalProperties: false
          description: By group, in the order of their labels, and then in the order of
            `set`, whose last column changes fastest.
        contrasts:
          type: array
          items:
            type: object
            properties:
              mean:
                type: number
              sd:
                type: number
              lower:
                type: number
              upper:
                type: number
              median:
                type: number
              first:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
              second:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
              probabilityPositive:
                type: number
            required:
              - mean
              - sd
              - lower
              - upper
              - median
              - first
              - second
              - probabilityPositive
            additionalProperties: false
            description: The mean at `first`, a later item, less that at `second`.
        filled:
          type: array
          items:
            type: string
          description: The columns that were left out and that a known level supplied,
            such as a lecturer's department.
      required:
        - fit
        - converged
        - warnings
        - items
        - contrasts
        - filled
      additionalProperties: false
    MixingAnalysis:
      type: object
      properties:
        id:
          type: string
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - canceled
        progress:
          $ref: "#/components/schemas/Progress"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
        startedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        finishedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        dataset:
          type: string
        error:
          anyOf:
            - $ref: "#/components/schemas/Problem"
            - type: "null"
        model:
          $ref: "#/components/schemas/Model"
        result:
          anyOf:
            - $ref: "#/components/schemas/MixingResult"
            - type: "null"
      required:
        - id
        - status
        - progress
        - createdAt
        - startedAt
        - finishedAt
        - dataset
        - error
        - model
        - result
      additionalProperties: false
    MixingRequestInput:
      type: object
      properties:
        dataset:
          type: string
        data:
          description: An array of row objects, or an object of column arrays.
          anyOf:
            - type: array
              items:
                type: object
                additionalProperties:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
            - type: object
              additionalProperties:
                type: array
                items:
                  type:
                    - string
                    - number
                    - boolean
                    - "null"
        model:
          $ref: "#/components/schemas/ModelInput"
      required:
        - model
      additionalProperties: false
      examples:
        - model:
            response: y
            factors:
              - a
              - b
          data:
            a:
              - 1
              - 1
              - 2
              - 2
              - 3
              - 3
            b:
              - 1
              - 2
              - 2
              - 3
              - 3
              - 1
            y:
              - 0
              - 0
              - 0
              - 0
              - 0
              - 0
    MixingResult:
      type: object
      properties:
        design:
          type: object
          properties:
            balancedLevels:
              type: boolean
            balancedCells:
              type: boolean
            components:
              type: integer
              minimum: -9007199254740991
              maximum: 9007199254740991
          required:
            - balancedLevels
            - balancedCells
            - components
          additionalProperties: false
        gibbs:
          type: object
          properties:
            rate:
              type: number
              description: The largest eigenvalue modulus of the sampler's autoregression
                matrix.
            mixingTime:
              description: 1/(1 − rate).
              type:
                - number
                - "null"
            theory:
              description: The mixing time that the paper's formula gives, or null where it
                has none.
              type:
                - number
                - "null"
            theorySource:
              anyOf:
                - type: string
                  enum:
                    - theorem2
                    - theorem4
                    - conjecture
                - type: "null"
            theoryApplies:
              type: boolean
              description: Whether the design has the balance that the formula assumes.
          required:
            - rate
            - mixingTime
            - theory
            - theorySource
            - theoryApplies
          additionalProperties: false
        collapsed:
          type: object
          properties:
            rate:
              type: number
              description: The largest eigenvalue modulus of the sampler's autoregression
                matrix.
            mixingTime:
              description: 1/(1 − rate).
              type:
                - number
                - "null"
            theory:
              description: The mixing time that the paper's formula gives, or null where it
                has none.
              type:
                - number
                - "null"
            theorySource:
              anyOf:
                - type: string
                  enum:
                    - theorem2
                    - theorem4
                    - conjecture
                - type: "null"
            theoryApplies:
              type: boolean
              description: Whether the design has the balance that the formula assumes.
          required:
            - rate
            - mixingTime
            - theory
            - theorySource
            - theoryApplies
          additionalProperties: false
        auto:
          type: object
          properties:
            rate:
              type: number
              description: The largest eigenvalue modulus of the sampler's autoregression
                matrix.
            mixingTime:
              description: 1/(1 − rate).
              type:
                - number
                - "null"
          required:
            - rate
            - mixingTime
          additionalProperties: false
        auxiliaryRate:
          description: For two factors only.
          type:
            - number
            - "null"
        converged:
          type: boolean
          description: False if a rate is only approximate.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        rowsUsed:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        rowsDropped:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        model:
          type: object
          properties:
            formula:
              type: string
            family:
              type: string
            link:
              type: string
            weights:
              type: string
            trials:
              type: string
            frequencies:
              type: string
            baselines:
              type: object
              propertyNames:
                type: string
                maxLength: 4000
              additionalProperties:
                anyOf:
                  - type: string
                    maxLength: 1000
                  - type: number
                  - type: boolean
            success:
              type: string
            categories:
              type: array
              items:
                type:
                  - string
                  - number
            priors:
              type: object
              propertyNames:
                type: string
              additionalProperties:
                type: string
          required:
            - formula
            - family
            - link
            - priors
          additionalProperties: false
      required:
        - design
        - gibbs
        - collapsed
        - auto
        - auxiliaryRate
        - converged
        - warnings
        - rowsUsed
        - rowsDropped
        - model
      additionalProperties: false
    Model:
      type: object
      properties:
        formula:
          description: As in lme4 or brms, such as `y ~ poly(x, 2) + (1 | user) + (1 |
            item)`.
          type: string
          maxLength: 100000
        response:
          description: With `factors`, in place of `formula`.
          type: string
          minLength: 1
          maxLength: 1000
        factors:
          maxItems: 100
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 1000
        family:
          type: string
          enum:
            - gaussian
            - student
            - lognormal
            - gamma
            - beta
            - bernoulli
            - binomial
            - beta_binomial
            - poisson
            - negbinomial
            - zero_inflated_poisson
            - zero_inflated_negbinomial
            - cumulative
        link:
          type: string
          enum:
            - identity
            - log
            - logit
            - probit
            - cloglog
        weights:
          description: "Precision weights: a row's variance is sigma² / weight. For the
            binomial family, the trials of a proportion."
          type: string
          minLength: 1
          maxLength: 1000
        trials:
          description: The number of trials, for the binomial and beta_binomial families.
          type: string
          minLength: 1
          maxLength: 1000
        frequencies:
          description: In any family, how many identical rows each row stands for.
          type: string
          minLength: 1
          maxLength: 1000
        baselines:
          description: "By column: the label that a covariate's other labels are compared
            with."
          type: object
          propertyNames:
            type: string
            maxLength: 4000
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 1000
              - type: number
              - type: boolean
        success:
          description: "For the bernoulli family: the label that counts as a success."
          type: string
          minLength: 1
          maxLength: 1000
        categories:
          description: "For the cumulative family: the values from the lowest to the
            highest."
          maxItems: 1000
          type: array
          items:
            type:
              - string
              - number
        priors:
          description: By class or parameter name; a name wins.
          type: object
          propertyNames:
            type: string
            maxLength: 2000
          additionalProperties:
            type: string
            maxLength: 200
      additionalProperties: false
    ModelDefinitionInput:
      type: object
      properties:
        dataset:
          type: string
        model:
          $ref: "#/components/schemas/ModelInput"
        sampler:
          default: {}
          $ref: "#/components/schemas/SamplerInput"
        schedule:
          default: null
          anyOf:
            - type: object
              properties:
                cron:
                  type: string
                  maxLength: 200
                  description: Five fields, or six with seconds first.
                timezone:
                  default: UTC
                  description: An IANA name such as `Europe/Zurich`.
                  type: string
                  maxLength: 100
              required:
                - cron
              additionalProperties: false
            - type: "null"
        window:
          default: null
          anyOf:
            - type: object
              properties:
                column:
                  type: string
                  maxLength: 1000
                days:
                  type: number
                  exclusiveMinimum: 0
                  maximum: 100000
                  description: A refit uses the rows from this many days before it onwards.
                dateOrder:
                  description: For dates like 03/04/2025.
                  type: string
                  enum:
                    - dmy
                    - mdy
              required:
                - column
                - days
              additionalProperties: false
            - type: "null"
        promotion:
          default: {}
          type: object
          properties:
            requireConverged:
              default: true
              type: boolean
            requireChecks:
              default: false
              description: Whether a version must pass all of its fit's `checks`.
              type: boolean
            minRows:
              default: 0
              description: The fewest rows that a version may have used.
              type: integer
              minimum: 0
              maximum: 9007199254740991
            manual:
              default: false
              description: No version becomes current by itself.
              type: boolean
          additionalProperties: false
        keepVersions:
          default: 10
          type: integer
          minimum: 1
          maximum: 1000
        webhook:
          default: null
          anyOf:
            - type: object
              properties:
                url:
                  type: string
                  maxLength: 2000
                  format: uri
                secret:
                  description: Made for you if you give none.
                  type: string
                  maxLength: 200
                  pattern: ^whsec_(?:[A-Za-z0-9+/]{4}){4,}(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$
              required:
                - url
              additionalProperties: false
            - type: "null"
      required:
        - dataset
        - model
      additionalProperties: false
    ModelInput:
      type: object
      properties:
        formula:
          description: As in lme4 or brms, such as `y ~ poly(x, 2) + (1 | user) + (1 |
            item)`.
          type: string
          maxLength: 100000
        response:
          description: With `factors`, in place of `formula`.
          type: string
          minLength: 1
          maxLength: 1000
        factors:
          maxItems: 100
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 1000
        family:
          type: string
          enum:
            - gaussian
            - student
            - lognormal
            - gamma
            - beta
            - bernoulli
            - binomial
            - beta_binomial
            - poisson
            - negbinomial
            - zero_inflated_poisson
            - zero_inflated_negbinomial
            - cumulative
        link:
          type: string
          enum:
            - identity
            - log
            - logit
            - probit
            - cloglog
        weights:
          description: "Precision weights: a row's variance is sigma² / weight. For the
            binomial family, the trials of a proportion."
          type: string
          minLength: 1
          maxLength: 1000
        trials:
          description: The number of trials, for the binomial and beta_binomial families.
          type: string
          minLength: 1
          maxLength: 1000
        frequencies:
          description: In any family, how many identical rows each row stands for.
          type: string
          minLength: 1
          maxLength: 1000
        baselines:
          description: "By column: the label that a covariate's other labels are compared
            with."
          type: object
          propertyNames:
            type: string
            maxLength: 4000
          additionalProperties:
            anyOf:
              - type: string
                maxLength: 1000
              - type: number
              - type: boolean
        success:
          description: "For the bernoulli family: the label that counts as a success."
          type: string
          minLength: 1
          maxLength: 1000
        categories:
          description: "For the cumulative family: the values from the lowest to the
            highest."
          maxItems: 1000
          type: array
          items:
            type:
              - string
              - number
        priors:
          description: By class or parameter name; a name wins.
          type: object
          propertyNames:
            type: string
            maxLength: 2000
          additionalProperties:
            type: string
            maxLength: 200
      additionalProperties: false
    NamedModel:
      type: object
      properties:
        name:
          type: string
        dataset:
          type: string
        model:
          $ref: "#/components/schemas/Model"
        sampler:
          default: {}
          $ref: "#/components/schemas/Sampler"
        schedule:
          default: null
          anyOf:
            - type: object
              properties:
                cron:
                  type: string
                  maxLength: 200
                  description: Five fields, or six with seconds first.
                timezone:
                  default: UTC
                  description: An IANA name such as `Europe/Zurich`.
                  type: string
                  maxLength: 100
              required:
                - cron
                - timezone
              additionalProperties: false
            - type: "null"
        window:
          default: null
          anyOf:
            - type: object
              properties:
                column:
                  type: string
                  maxLength: 1000
                days:
                  type: number
                  exclusiveMinimum: 0
                  maximum: 100000
                  description: A refit uses the rows from this many days before it onwards.
                dateOrder:
                  description: For dates like 03/04/2025.
                  type: string
                  enum:
                    - dmy
                    - mdy
              required:
                - column
                - days
              additionalProperties: false
            - type: "null"
        promotion:
          type: object
          properties:
            requireConverged:
              default: true
              type: boolean
            requireChecks:
              default: false
              description: Whether a version must pass all of its fit's `checks`.
              type: boolean
            minRows:
              default: 0
              description: The fewest rows that a version may have used.
              type: integer
              minimum: 0
              maximum: 9007199254740991
            manual:
              default: false
              description: No version becomes current by itself.
              type: boolean
          required:
            - requireConverged
            - requireChecks
            - minRows
            - manual
          additionalProperties: false
        keepVersions:
          default: 10
          type: integer
          minimum: 1
          maximum: 1000
        webhook:
          anyOf:
            - type: object
              properties:
                url:
                  type: string
                secret:
                  description: Only in the answer to the request that set the webhook.
                  type: string
              required:
                - url
              additionalProperties: false
            - type: "null"
        rows:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
          description: Of the dataset and all observations since.
        currentFit:
          type:
            - string
            - "null"
        pinned:
          type: boolean
        lastRefit:
          anyOf:
            - $ref: "#/components/schemas/Version"
            - type: "null"
        lastGoodRefitAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
          description: When a refit last passed `promotion`.
        lastSkippedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
          description: When the schedule last found nothing to do, or a refit still running.
        nextRunAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
        updatedAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
      required:
        - name
        - dataset
        - model
        - sampler
        - schedule
        - window
        - promotion
        - keepVersions
        - webhook
        - rows
        - currentFit
        - pinned
        - lastRefit
        - lastGoodRefitAt
        - lastSkippedAt
        - nextRunAt
        - createdAt
        - updatedAt
      additionalProperties: false
    Neighbours:
      type: object
      properties:
        fit:
          type: string
          description: The fit that answered.
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the fit's warnings say
            why.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        items:
          type: array
          items:
            type: object
            properties:
              level:
                type: string
              similarity:
                type: number
                description: "From -1 to 1: the posterior mean cosine of the two levels' latent
                  terms, over the other factor's levels."
            required:
              - level
              - similarity
            additionalProperties: false
      required:
        - fit
        - converged
        - warnings
        - items
      additionalProperties: false
    Observations:
      type: object
      properties:
        added:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        rows:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
          description: The model's rows in all.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
      required:
        - added
        - rows
        - warnings
      additionalProperties: false
    ParameterSummary:
      type: object
      properties:
        name:
          type: string
        mean:
          type: number
        sd:
          type: number
        q5:
          type: number
        median:
          type: number
        q95:
          type: number
        mcseMean:
          type:
            - number
            - "null"
        essBulk:
          type:
            - number
            - "null"
        essTail:
          type:
            - number
            - "null"
        essPerSecond:
          description: Bulk ESS over `samplingSeconds`.
          type:
            - number
            - "null"
        rhat:
          type:
            - number
            - "null"
      required:
        - name
        - mean
        - sd
        - q5
        - median
        - q95
        - mcseMean
        - essBulk
        - essTail
        - essPerSecond
        - rhat
      additionalProperties: false
      description: A diagnostic is null where it is undefined, as for a constant.
    Predictions:
      type: object
      properties:
        fit:
          type: string
          description: The fit that answered.
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the fit's warnings say
            why.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        predictions:
          type: array
          items:
            type: object
            properties:
              mean:
                type: number
              sd:
                type: number
              lower:
                type: number
              upper:
                type: number
              median:
                type: number
                description: Under a link it is a more typical value than the mean, above all
                  for unseen levels.
              predictiveLower:
                type: number
              predictiveUpper:
                type: number
              probabilities:
                description: For the cumulative family, in the order of `categories`.
                type: array
                items:
                  type: number
              newLevels:
                type: array
                items:
                  type: string
                description: The factors in which the fit has not seen this level, which is then
                  drawn from its population.
            required:
              - mean
              - sd
              - lower
              - upper
              - median
              - predictiveLower
              - predictiveUpper
              - newLevels
            additionalProperties: false
            description: "`mean` to `median` are of the expected response, and the
              predictive interval is of a new observation."
        filled:
          type: array
          items:
            type: string
          description: The columns that were left out and that a known level supplied,
            such as a lecturer's department.
        categories:
          type: array
          items:
            type:
              - string
              - number
      required:
        - fit
        - converged
        - warnings
        - predictions
        - filled
      additionalProperties: false
    Problem:
      type: object
      properties:
        type:
          type: string
        title:
          type: string
        status:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        code:
          type: string
          description: Stable, for programs to act on.
        detail:
          type: string
          description: Names the cause, and says how to mend it.
        errors:
          type: array
          items:
            type: object
            properties:
              pointer:
                type: string
                description: A JSON pointer into the request.
              detail:
                type: string
            required:
              - pointer
              - detail
            additionalProperties: false
      required:
        - type
        - title
        - status
        - code
        - detail
      additionalProperties: false
    Progress:
      type: object
      properties:
        phase:
          type: string
          description: "`queued`, `preparing`, `warmup`, `sampling`, `summarizing`,
            `analyzing` or `done`."
        fraction:
          type: number
          minimum: 0
          maximum: 1
        secondsLeft:
          description: An estimate; null while there is none.
          type:
            - number
            - "null"
      required:
        - phase
        - fraction
        - secondsLeft
      additionalProperties: false
    Ranking:
      type: object
      properties:
        fit:
          type: string
          description: The fit that answered.
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the fit's warnings say
            why.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        items:
          type: array
          items:
            type: object
            properties:
              level:
                type: string
              score:
                type: number
              mean:
                type: number
              sd:
                type: number
              newLevels:
                type: array
                items:
                  type: string
                description: The factors in which the fit has not seen this level, which is then
                  drawn from its population.
            required:
              - level
              - score
              - mean
              - sd
              - newLevels
            additionalProperties: false
        filled:
          type: array
          items:
            type: string
          description: The columns that were left out and that a known level supplied,
            such as a lecturer's department.
        seed:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
      required:
        - fit
        - converged
        - warnings
        - items
        - filled
      additionalProperties: false
    Replication:
      type: object
      properties:
        fit:
          type: string
          description: The fit that answered.
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the fit's warnings say
            why.
        warnings:
          type: array
          items:
            $ref: "#/components/schemas/Warning"
        edges:
          type: array
          items:
            type: number
          description: Bin i holds the values from edges[i] up to edges[i + 1].
        observed:
          type: array
          items:
            type: number
          description: Each bin's share of the rows.
        replicated:
          type: array
          items:
            type: object
            properties:
              lower:
                type: number
              median:
                type: number
              upper:
                type: number
            required:
              - lower
              - median
              - upper
            additionalProperties: false
          description: The same share in data simulated from the fit, with a 90% interval.
        rowsUsed:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
      required:
        - fit
        - converged
        - warnings
        - edges
        - observed
        - replicated
        - rowsUsed
      additionalProperties: false
    Sampler:
      type: object
      properties:
        algorithm:
          description: "`auto` by default."
          type: string
          enum:
            - auto
            - collapsed
            - gibbs
        parameterExpansion:
          description: With `collapsed` or `gibbs`.
          type: boolean
        chains:
          description: 4 by default.
          type: integer
          minimum: 1
          maximum: 9007199254740991
        seed:
          description: Drawn and reported if none is given.
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        warmup:
          description: Sweeps per chain; by default as many as the chains need.
          type: integer
          minimum: 0
          maximum: 9007199254740991
        draws:
          description: Exactly this many per chain.
          type: integer
          minimum: 1
          maximum: 9007199254740991
        targetEss:
          description: "The bulk and tail ESS that every parameter needs: 1000, or 400
            with `draws`."
          type: number
          minimum: 1
        maxSeconds:
          description: "Without `draws`, when sampling gives up: 600 by default."
          type: number
          exclusiveMinimum: 0
          maximum: 86400
      additionalProperties: false
    SamplerInput:
      type: object
      properties:
        algorithm:
          description: "`auto` by default."
          type: string
          enum:
            - auto
            - collapsed
            - gibbs
        parameterExpansion:
          description: With `collapsed` or `gibbs`.
          type: boolean
        chains:
          description: 4 by default.
          type: integer
          minimum: 1
          maximum: 9007199254740991
        seed:
          description: Drawn and reported if none is given.
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        warmup:
          description: Sweeps per chain; by default as many as the chains need.
          type: integer
          minimum: 0
          maximum: 9007199254740991
        draws:
          description: Exactly this many per chain.
          type: integer
          minimum: 1
          maximum: 9007199254740991
        targetEss:
          description: "The bulk and tail ESS that every parameter needs: 1000, or 400
            with `draws`."
          type: number
          minimum: 1
        maxSeconds:
          description: "Without `draws`, when sampling gives up: 600 by default."
          type: number
          exclusiveMinimum: 0
          maximum: 86400
      additionalProperties: false
    Version:
      type: object
      properties:
        version:
          type: integer
          minimum: -9007199254740991
          maximum: 9007199254740991
        fit:
          type: string
        dataset:
          type: string
          description: Exactly the rows that it used.
        trigger:
          type: string
          enum:
            - definition
            - request
            - schedule
        status:
          type: string
          enum:
            - queued
            - running
            - succeeded
            - failed
            - canceled
        createdAt:
          type: string
          format: date-time
          pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
          description: RFC 3339, in UTC.
        finishedAt:
          anyOf:
            - type: string
              format: date-time
              pattern: ^(?:(?:\d\d[2468][048]|\d\d[13579][26]|\d\d0[48]|[02468][048]00|[13579][26]00)-02-29|\d{4}-(?:(?:0[13578]|1[02])-(?:0[1-9]|[12]\d|3[01])|(?:0[469]|11)-(?:0[1-9]|[12]\d|30)|(?:02)-(?:0[1-9]|1\d|2[0-8])))T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z))$
              description: RFC 3339, in UTC.
            - type: "null"
        converged:
          description: Its fit's verdict, where that is known.
          type:
            - boolean
            - "null"
        failedChecks:
          type: array
          items:
            type: string
          description: The names of those of its fit's `checks` that failed.
        promoted:
          type: boolean
          description: Whether it became current when it ended.
        reason:
          description: Why it did not.
          type:
            - string
            - "null"
        error:
          anyOf:
            - $ref: "#/components/schemas/Problem"
            - type: "null"
        current:
          type: boolean
      required:
        - version
        - fit
        - dataset
        - trigger
        - status
        - createdAt
        - finishedAt
        - converged
        - failedChecks
        - promoted
        - reason
        - error
        - current
      additionalProperties: false
    Warning:
      type: object
      properties:
        code:
          type: string
        message:
          type: string
          description: In plain words, with what to do.
      required:
        - code
        - message
      additionalProperties: false
paths:
  /healthz:
    get:
      operationId: getHealth
      summary: Whether the process is alive
      tags: &a1
        - Service
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  status:
                    type: string
                    enum:
                      - ok
                required:
                  - status
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /readyz:
    get:
      operationId: getReadiness
      summary: Whether work can be accepted and done
      tags: *a1
      description: "A 503 says why not: storage is away, full or lacks something, or
        jobs are waiting and no worker is alive."
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  status:
                    type: string
                    enum:
                      - ok
                required:
                  - status
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/examples/ratings.csv:
    get:
      operationId: getExampleTable
      summary: Simulated ratings of lecturers by students
      tags: &a2
        - Service
      responses:
        "200":
          description: The example.
          content:
            text/csv:
              schema:
                type: string
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/examples/visits.csv:
    get:
      operationId: getExampleVisits
      summary: Simulated visits to a shop, in an experiment with three arms
      tags: *a2
      responses:
        "200":
          description: The example.
          content:
            text/csv:
              schema:
                type: string
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/examples/fit.json:
    get:
      operationId: getExampleRequest
      summary: A request that fits those ratings
      tags: *a2
      responses:
        "200":
          description: The example.
          content:
            application/json:
              schema:
                type: object
                properties: {}
                additionalProperties: {}
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/datasets:
    get:
      operationId: listDatasets
      summary: List datasets, newest first
      tags: &a3
        - Datasets
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Dataset"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    post:
      operationId: createDataset
      summary: Upload a table
      tags: *a3
      description: The body is a file, by itself or as the one part of a form. Its
        format is told from its content.
      requestBody:
        required: true
        content:
          text/csv:
            schema:
              type: string
            example: |
              user,item,y
              a,x,4
              a,y,3
              b,x,2
              b,y,1
              c,x,5
              c,y,3
          application/json:
            schema:
              description: An array of row objects, or an object of column arrays.
              anyOf:
                - type: array
                  items:
                    type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                - type: object
                  additionalProperties:
                    type: array
                    items:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
                - file
      parameters:
        - schema:
            type: string
            enum:
              - csv
              - json
          in: query
          name: format
          required: false
          description: "`csv` covers any delimiter, and `json` covers JSON Lines."
        - schema:
            type: string
            maxLength: 40
          in: query
          name: encoding
          required: false
          description: Such as `utf-8`, `utf-16le` or `windows-1252`.
        - schema:
            type: string
            pattern: ^(?:tab|space|::| +|[^"\r\n\ufeff])$
          in: query
          name: delimiter
          required: false
          description: One character, `::`, `tab`, or `space` for runs of spaces.
        - schema:
            type: string
            enum:
              - point
              - comma
          in: query
          name: decimal
          required: false
        - schema:
            type: string
            maxLength: 100
          in: query
          name: sheet
          required: false
          description: The worksheet, where a workbook has several.
        - schema:
            type: string
            maxLength: 500
          in: query
          name: table
          required: false
          description: The file of a zip archive, or the member of a JSON object, where
            there are several.
        - schema:
            anyOf:
              - type: string
              - type: array
                items:
                  type: string
          in: query
          name: columns
          required: false
          description: "The names, for a file with no header: separated by commas, or each
            by itself."
        - schema:
            type: integer
            minimum: 0
            maximum: 10000
          in: query
          name: skip
          required: false
          description: The number of lines above the header.
        - schema:
            anyOf:
              - type: string
              - type: array
                items:
                  type: string
          in: query
          name: missing
          required: false
          description: The cells that mean "no value", besides empty ones. It replaces the
            default list.
        - schema:
            type: string
          in: query
          name: extends
          required: false
          description: A dataset with the same columns, to add these rows to.
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key gets the first answer. The same key with
            another body is refused.
      responses:
        "201":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/datasets/{id}:
    get:
      operationId: getDataset
      summary: Describe a dataset
      tags: *a3
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Dataset"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteDataset
      summary: Delete a dataset
      tags: *a3
      description: Its rows are erased once no unfinished job and no extending dataset
        needs them.
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "204":
          description: Deleted.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits:
    post:
      operationId: createFit
      summary: Start a fit
      tags: &a4
        - Fits
      description: "Answers 202, or 200 if the job ends within the time that `Prefer:
        wait` allows."
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/FitRequestInput"
      parameters:
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key gets the first answer. The same key with
            another body is refused.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Fit"
        "202":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Fit"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listFits
      summary: List them, newest first
      tags: *a4
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Fit"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}:
    get:
      operationId: getFit
      summary: Read its state and result
      tags: *a4
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Fit"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteFit
      summary: Delete it, stopping it if it runs
      tags: *a4
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "204":
          description: Deleted.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/events:
    get:
      operationId: followFit
      summary: Follow it by server-sent events
      tags: *a4
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Each message holds the whole job. The stream ends with it.
          content:
            text/event-stream:
              schema:
                type: string
        "204":
          description: The job has ended, and `Last-Event-ID` shows that the client has
            seen it.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/cancel:
    post:
      operationId: cancelFit
      summary: Cancel it
      tags: *a4
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Fit"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/deliveries:
    get:
      operationId: listFitDeliveries
      summary: List its webhook deliveries
      tags:
        - Fits
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Delivery"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/effects/{factor}:
    get:
      operationId: listEffects
      summary: List the effects of a factor's levels
      tags: &a5
        - Using a fit
      parameters:
        - schema:
            default: level
            type: string
            enum:
              - level
              - count
              - mean
              - sd
              - q5
              - q95
              - essBulk
              - rhat
              - -level
              - -count
              - -mean
              - -sd
              - -q5
              - -q95
              - -essBulk
              - -rhat
          in: query
          name: sort
          required: false
          description: A leading `-` sorts downwards.
        - schema:
            anyOf:
              - type: string
              - type: array
                items:
                  type: string
          in: query
          name: level
          required: false
          description: Only these levels.
        - schema:
            type: string
            maxLength: 1000
          in: query
          name: search
          required: false
          description: Only the levels whose label holds this text, in any case.
        - schema:
            type: string
          in: query
          name: coefficient
          required: false
          description: Only this coefficient.
        - schema:
            type: string
          in: query
          name: ranks
          required: false
          description: Adds rank intervals.
        - schema:
            type: string
          in: query
          name: total
          required: false
          description: Adds the effects of the levels that each level is nested in. Such
            sums have no `essBulk` or `rhat`.
        - schema:
            type: integer
            minimum: 1
            maximum: 10000
          in: query
          name: limit
          required: false
          description: 100 for JSON; CSV has every level unless it is given.
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
        - schema:
            type: string
          in: path
          name: id
          required: true
        - schema:
            type: string
          in: path
          name: factor
          required: true
      responses:
        "200":
          description: JSON, or CSV by `Accept`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Effect"
                  nextCursor:
                    type:
                      - string
                      - "null"
                  warnings:
                    type: array
                    items:
                      $ref: "#/components/schemas/Warning"
                required:
                  - items
                  - nextCursor
                  - warnings
                additionalProperties: false
            text/csv:
              schema:
                type: string
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/draws:
    get:
      operationId: getDraws
      summary: Download posterior draws
      tags: *a5
      parameters:
        - schema:
            anyOf:
              - type: string
              - type: array
                items:
                  type: string
          in: query
          name: variables
          required: false
          description: Parameters, levels such as `r_user[17,Intercept]`, or all levels of
            a factor as `r_user`; repeated or separated by commas. All
            parameters by default.
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: CSV as R's `posterior` reads it, or JSON by `Accept`.
          content:
            application/json:
              schema:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type: array
                  items:
                    type: number
                description: "Columns: `.chain`, `.iteration`, `.draw` and each variable."
            text/csv:
              schema:
                type: string
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/evaluations:
    post:
      operationId: evaluate
      summary: Score it on rows that it has not seen
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                dataset:
                  type: string
                within:
                  description: A factor or column, such as the user, within whose levels `ndcg`
                    orders the rows.
                  type: string
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
              required:
                - dataset
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Evaluation"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/replications:
    get:
      operationId: replicate
      summary: Compare its data with data simulated from it
      tags: *a5
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Replication"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/means:
    post:
      operationId: means
      summary: "Average its predictions: adjusted means, curves, contrasts and
        poststratification"
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                set:
                  default: {}
                  description: Each combination of these values is put into every row. An empty
                    list is all labels, or a grid over a number's range. At most
                    1,000 combinations.
                  type: object
                  propertyNames:
                    type: string
                    minLength: 1
                    maxLength: 1000
                  additionalProperties:
                    type: array
                    items:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                by:
                  default: []
                  description: One mean for each group of rows that agree in these columns.
                  maxItems: 10
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 1000
                over:
                  description: The dataset whose rows are averaged; by default the fit's own.
                  type: string
                weights:
                  description: The column that says how much each row counts, such as its
                    population.
                  type: string
                  minLength: 1
                  maxLength: 1000
                groups:
                  description: The factors to count, all by default. The others' effects are 0, so
                    `[]` gives the typical case.
                  maxItems: 1000
                  type: array
                  items:
                    type: string
                scale:
                  default: response
                  type: string
                  enum:
                    - response
                    - link
                perTrial:
                  description: "For successes in trials: the rate, and not the count. Without
                    `weights`, a row counts as its trials."
                  type: boolean
                contrast:
                  description: Every two items, or each with the first.
                  type: string
                  enum:
                    - pairwise
                    - baseline
                contrastWithinGroups:
                  description: Contrasts only the items of one group of `by`.
                  type: boolean
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
              additionalProperties: false
            example:
              set:
                item: []
              contrast: baseline
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Means"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/effects/{factor}:
    get:
      operationId: listEffectsOfModel
      summary: List the effects of a factor's levels
      tags: *a5
      parameters:
        - schema:
            default: level
            type: string
            enum:
              - level
              - count
              - mean
              - sd
              - q5
              - q95
              - essBulk
              - rhat
              - -level
              - -count
              - -mean
              - -sd
              - -q5
              - -q95
              - -essBulk
              - -rhat
          in: query
          name: sort
          required: false
          description: A leading `-` sorts downwards.
        - schema:
            anyOf:
              - type: string
              - type: array
                items:
                  type: string
          in: query
          name: level
          required: false
          description: Only these levels.
        - schema:
            type: string
            maxLength: 1000
          in: query
          name: search
          required: false
          description: Only the levels whose label holds this text, in any case.
        - schema:
            type: string
          in: query
          name: coefficient
          required: false
          description: Only this coefficient.
        - schema:
            type: string
          in: query
          name: ranks
          required: false
          description: Adds rank intervals.
        - schema:
            type: string
          in: query
          name: total
          required: false
          description: Adds the effects of the levels that each level is nested in. Such
            sums have no `essBulk` or `rhat`.
        - schema:
            type: integer
            minimum: 1
            maximum: 10000
          in: query
          name: limit
          required: false
          description: 100 for JSON; CSV has every level unless it is given.
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
        - schema:
            type: string
          in: path
          name: name
          required: true
        - schema:
            type: string
          in: path
          name: factor
          required: true
      responses:
        "200":
          description: JSON, or CSV by `Accept`.
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Effect"
                  nextCursor:
                    type:
                      - string
                      - "null"
                  warnings:
                    type: array
                    items:
                      $ref: "#/components/schemas/Warning"
                required:
                  - items
                  - nextCursor
                  - warnings
                additionalProperties: false
            text/csv:
              schema:
                type: string
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/draws:
    get:
      operationId: getDrawsOfModel
      summary: Download posterior draws
      tags: *a5
      parameters:
        - schema:
            anyOf:
              - type: string
              - type: array
                items:
                  type: string
          in: query
          name: variables
          required: false
          description: Parameters, levels such as `r_user[17,Intercept]`, or all levels of
            a factor as `r_user`; repeated or separated by commas. All
            parameters by default.
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: CSV as R's `posterior` reads it, or JSON by `Accept`.
          content:
            application/json:
              schema:
                type: object
                propertyNames:
                  type: string
                additionalProperties:
                  type: array
                  items:
                    type: number
                description: "Columns: `.chain`, `.iteration`, `.draw` and each variable."
            text/csv:
              schema:
                type: string
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/evaluations:
    post:
      operationId: evaluateOfModel
      summary: Score it on rows that it has not seen
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                dataset:
                  type: string
                within:
                  description: A factor or column, such as the user, within whose levels `ndcg`
                    orders the rows.
                  type: string
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
              required:
                - dataset
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Evaluation"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/replications:
    get:
      operationId: replicateOfModel
      summary: Compare its data with data simulated from it
      tags: *a5
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Replication"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/means:
    post:
      operationId: meansOfModel
      summary: "Average its predictions: adjusted means, curves, contrasts and
        poststratification"
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                set:
                  default: {}
                  description: Each combination of these values is put into every row. An empty
                    list is all labels, or a grid over a number's range. At most
                    1,000 combinations.
                  type: object
                  propertyNames:
                    type: string
                    minLength: 1
                    maxLength: 1000
                  additionalProperties:
                    type: array
                    items:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                by:
                  default: []
                  description: One mean for each group of rows that agree in these columns.
                  maxItems: 10
                  type: array
                  items:
                    type: string
                    minLength: 1
                    maxLength: 1000
                over:
                  description: The dataset whose rows are averaged; by default the fit's own.
                  type: string
                weights:
                  description: The column that says how much each row counts, such as its
                    population.
                  type: string
                  minLength: 1
                  maxLength: 1000
                groups:
                  description: The factors to count, all by default. The others' effects are 0, so
                    `[]` gives the typical case.
                  maxItems: 1000
                  type: array
                  items:
                    type: string
                scale:
                  default: response
                  type: string
                  enum:
                    - response
                    - link
                perTrial:
                  description: "For successes in trials: the rate, and not the count. Without
                    `weights`, a row counts as its trials."
                  type: boolean
                contrast:
                  description: Every two items, or each with the first.
                  type: string
                  enum:
                    - pairwise
                    - baseline
                contrastWithinGroups:
                  description: Contrasts only the items of one group of `by`.
                  type: boolean
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
              additionalProperties: false
            example:
              set:
                item: []
              contrast: baseline
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Means"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/mixing-analyses:
    post:
      operationId: createMixingAnalysis
      summary: Start a mixing analysis
      tags: &a6
        - MixingAnalyses
      description: "Answers 202, or 200 if the job ends within the time that `Prefer:
        wait` allows."
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/MixingRequestInput"
      parameters:
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key gets the first answer. The same key with
            another body is refused.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/MixingAnalysis"
        "202":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/MixingAnalysis"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listMixingAnalyses
      summary: List them, newest first
      tags: *a6
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/MixingAnalysis"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/mixing-analyses/{id}:
    get:
      operationId: getMixingAnalysis
      summary: Read its state and result
      tags: *a6
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/MixingAnalysis"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteMixingAnalysis
      summary: Delete it, stopping it if it runs
      tags: *a6
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "204":
          description: Deleted.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/mixing-analyses/{id}/events:
    get:
      operationId: followMixingAnalysis
      summary: Follow it by server-sent events
      tags: *a6
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Each message holds the whole job. The stream ends with it.
          content:
            text/event-stream:
              schema:
                type: string
        "204":
          description: The job has ended, and `Last-Event-ID` shows that the client has
            seen it.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/mixing-analyses/{id}/cancel:
    post:
      operationId: cancelMixingAnalysis
      summary: Cancel it
      tags: *a6
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/MixingAnalysis"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/cross-validations:
    post:
      operationId: createCrossValidation
      summary: Start a cross-validation
      tags: &a7
        - CrossValidations
      description: "Answers 202, or 200 if the job ends within the time that `Prefer:
        wait` allows."
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/CrossValidationRequestInput"
      parameters:
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key gets the first answer. The same key with
            another body is refused.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CrossValidation"
        "202":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CrossValidation"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listCrossValidations
      summary: List them, newest first
      tags: *a7
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/CrossValidation"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/cross-validations/{id}:
    get:
      operationId: getCrossValidation
      summary: Read its state and result
      tags: *a7
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CrossValidation"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteCrossValidation
      summary: Delete it, stopping it if it runs
      tags: *a7
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "204":
          description: Deleted.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/cross-validations/{id}/events:
    get:
      operationId: followCrossValidation
      summary: Follow it by server-sent events
      tags: *a7
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Each message holds the whole job. The stream ends with it.
          content:
            text/event-stream:
              schema:
                type: string
        "204":
          description: The job has ended, and `Last-Event-ID` shows that the client has
            seen it.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/cross-validations/{id}/cancel:
    post:
      operationId: cancelCrossValidation
      summary: Cancel it
      tags: *a7
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/CrossValidation"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/batch-rankings:
    post:
      operationId: createBatchRanking
      summary: Start a batch ranking
      tags: &a8
        - BatchRankings
      description: "Answers 202, or 200 if the job ends within the time that `Prefer:
        wait` allows."
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/BatchRankingRequestInput"
      parameters:
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key gets the first answer. The same key with
            another body is refused.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/BatchRanking"
        "202":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/BatchRanking"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: listBatchRankings
      summary: List them, newest first
      tags: *a8
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/BatchRanking"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/batch-rankings/{id}:
    get:
      operationId: getBatchRanking
      summary: Read its state and result
      tags: *a8
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/BatchRanking"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteBatchRanking
      summary: Delete it, stopping it if it runs
      tags: *a8
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "204":
          description: Deleted.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/batch-rankings/{id}/events:
    get:
      operationId: followBatchRanking
      summary: Follow it by server-sent events
      tags: *a8
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Each message holds the whole job. The stream ends with it.
          content:
            text/event-stream:
              schema:
                type: string
        "204":
          description: The job has ended, and `Last-Event-ID` shows that the client has
            seen it.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/batch-rankings/{id}/cancel:
    post:
      operationId: cancelBatchRanking
      summary: Cancel it
      tags: *a8
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/BatchRanking"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/batch-rankings/{id}/items:
    get:
      operationId: getBatchRankingItems
      summary: Download its rankings
      tags:
        - BatchRankings
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: A column named as `for`, and then `rank`, `level` and `score`.
          content:
            text/csv:
              schema:
                type: string
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}:
    put:
      operationId: putModel
      summary: Define a model, or change it
      tags: &a9
        - Named models
      description: "It starts a fit, unless nothing that shapes one has changed.
        `Prefer: wait` waits for that fit."
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/ModelDefinitionInput"
      parameters:
        - schema:
            type: string
            pattern: ^[A-Za-z0-9][\w.-]{0,99}$
          in: path
          name: name
          required: true
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/NamedModel"
        "201":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/NamedModel"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    get:
      operationId: getModel
      summary: Read a model and its state
      tags: *a9
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/NamedModel"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
    delete:
      operationId: deleteModel
      summary: Delete it, with its versions and observations
      tags: *a9
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "204":
          description: Deleted.
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models:
    get:
      operationId: listModels
      summary: List named models
      tags: *a9
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/NamedModel"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/refits:
    post:
      operationId: refitModel
      summary: Refit it now
      tags: *a9
      description: If a refit of the same data is under way, the answer is that fit.
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
        - schema:
            type: string
          in: header
          name: prefer
          required: false
          description: "`wait=N` holds the answer until the job has ended, for at most N
            seconds."
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key gets the first answer. The same key with
            another body is refused.
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Fit"
        "202":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Fit"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/versions:
    get:
      operationId: listVersions
      summary: List its versions, newest first
      tags: *a9
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Version"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/current:
    put:
      operationId: setCurrentVersion
      summary: Pin, unpin or roll back
      tags: *a9
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                fit:
                  description: The version to serve, by its fit or by its number. With neither,
                    the current one stays.
                  type: string
                version:
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
                pinned:
                  default: true
                  description: While it is pinned, no refit replaces it.
                  type: boolean
              additionalProperties: false
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/NamedModel"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/deliveries:
    get:
      operationId: listModelDeliveries
      summary: List its webhook deliveries
      tags: *a9
      parameters:
        - schema:
            default: 50
            type: integer
            minimum: 1
            maximum: 1000
          in: query
          name: limit
          required: false
        - schema:
            type: string
            maxLength: 200
          in: query
          name: cursor
          required: false
          description: The `nextCursor` of the page before.
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                type: object
                properties:
                  items:
                    type: array
                    items:
                      $ref: "#/components/schemas/Delivery"
                  nextCursor:
                    type:
                      - string
                      - "null"
                required:
                  - items
                  - nextCursor
                additionalProperties: false
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /metrics:
    get:
      operationId: getMetrics
      summary: Read the metrics
      tags:
        - Service
      responses:
        "200":
          description: In the text format of Prometheus.
          content:
            text/plain:
              schema:
                type: string
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/predictions:
    post:
      operationId: predict
      summary: Predict new rows
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                rows:
                  maxItems: 1000000
                  type: array
                  items:
                    type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                groups:
                  description: The factors to count, all by default. The others' effects are 0, so
                    `[]` gives the typical case.
                  maxItems: 1000
                  type: array
                  items:
                    type: string
                history:
                  description: One user's rows, with their response, that the fit has not seen.
                    The user's effects are drawn again given them, and nothing
                    is stored.
                  maxItems: 1000
                  type: array
                  items:
                    type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
              required:
                - rows
              additionalProperties: false
            example:
              rows:
                - user: a
                  item: x
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Predictions"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/rankings:
    post:
      operationId: rank
      summary: Rank a factor's levels for a context
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                factor:
                  type: string
                context:
                  default: {}
                  description: The other columns of the row, such as the user. Only the levels
                    nested in it are ranked.
                  type: object
                  additionalProperties:
                    type:
                      - string
                      - number
                      - boolean
                      - "null"
                candidates:
                  description: Labels, or objects with the factor's column and the candidate's
                    covariates. All levels by default.
                  maxItems: 1000000
                  type: array
                  items:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                      - type: object
                        additionalProperties:
                          type:
                            - string
                            - number
                            - boolean
                            - "null"
                catalogue:
                  description: "In place of `candidates`: a dataset with the factor's column,
                    which may list levels that the fit has not seen."
                  type: string
                filter:
                  description: For each column, the labels to keep, or a range with its ends
                    included. The columns are the catalogue's or the levels'
                    attributes, and a missing value does not pass.
                  type: object
                  propertyNames:
                    type: string
                  additionalProperties:
                    anyOf:
                      - type: array
                        items:
                          type:
                            - string
                            - number
                            - boolean
                      - type: object
                        properties:
                          min:
                            type: number
                          max:
                            type: number
                        additionalProperties: false
                history:
                  description: One user's rows, with their response, that the fit has not seen.
                    The user's effects are drawn again given them, and nothing
                    is stored.
                  maxItems: 1000
                  type: array
                  items:
                    type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                exclude:
                  default: []
                  type: array
                  items:
                    type:
                      - string
                      - number
                      - boolean
                excludeSeen:
                  description: Leaves out the levels that shared a training row with the context's
                    level of the largest other factor, or of the one named, and
                    those in `history`.
                  type:
                    - boolean
                    - string
                strategy:
                  default: mean
                  type: string
                  enum:
                    - mean
                    - lowerBound
                    - upperBound
                    - thompson
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
                limit:
                  default: 10
                  type: integer
                  minimum: 1
                  maximum: 100000
                seed:
                  description: For `thompson`. Drawn and reported if none is given.
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
              required:
                - factor
              additionalProperties: false
            example:
              factor: item
              context:
                user: a
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Ranking"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/comparisons:
    post:
      operationId: compare
      summary: Compare levels
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                factor:
                  type: string
                levels:
                  minItems: 2
                  maxItems: 100
                  type: array
                  items:
                    type:
                      - string
                      - number
                      - boolean
                coefficient:
                  description: The factor's first by default.
                  type: string
                total:
                  description: Adds the effects of the levels that these are nested in.
                  type: boolean
                at:
                  description: "The covariates' values at which to count the levels' slopes, such
                    as `{day: 19}`, and the level for which to count a latent
                    term, such as `{user: 7}`."
                  type: object
                  additionalProperties:
                    type:
                      - string
                      - number
                      - boolean
                      - "null"
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
              required:
                - factor
                - levels
              additionalProperties: false
            example:
              factor: item
              levels:
                - x
                - y
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Comparison"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/fits/{id}/similar:
    post:
      operationId: findSimilar
      summary: Find the levels that are most like one
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                factor:
                  type: string
                  description: One of the two in the latent term.
                level:
                  type:
                    - string
                    - number
                    - boolean
                filter:
                  description: For each column, the labels to keep, or a range with its ends
                    included. The columns are the catalogue's or the levels'
                    attributes, and a missing value does not pass.
                  type: object
                  propertyNames:
                    type: string
                  additionalProperties:
                    anyOf:
                      - type: array
                        items:
                          type:
                            - string
                            - number
                            - boolean
                      - type: object
                        properties:
                          min:
                            type: number
                          max:
                            type: number
                        additionalProperties: false
                limit:
                  default: 10
                  type: integer
                  minimum: 1
                  maximum: 1000
              required:
                - factor
                - level
              additionalProperties: false
            example:
              factor: item
              level: x
      parameters:
        - schema:
            type: string
          in: path
          name: id
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Neighbours"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/predictions:
    post:
      operationId: predictOfModel
      summary: Predict new rows
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                rows:
                  maxItems: 1000000
                  type: array
                  items:
                    type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                groups:
                  description: The factors to count, all by default. The others' effects are 0, so
                    `[]` gives the typical case.
                  maxItems: 1000
                  type: array
                  items:
                    type: string
                history:
                  description: One user's rows, with their response, that the fit has not seen.
                    The user's effects are drawn again given them, and nothing
                    is stored.
                  maxItems: 1000
                  type: array
                  items:
                    type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
              required:
                - rows
              additionalProperties: false
            example:
              rows:
                - user: a
                  item: x
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Predictions"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/rankings:
    post:
      operationId: rankOfModel
      summary: Rank a factor's levels for a context
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                factor:
                  type: string
                context:
                  default: {}
                  description: The other columns of the row, such as the user. Only the levels
                    nested in it are ranked.
                  type: object
                  additionalProperties:
                    type:
                      - string
                      - number
                      - boolean
                      - "null"
                candidates:
                  description: Labels, or objects with the factor's column and the candidate's
                    covariates. All levels by default.
                  maxItems: 1000000
                  type: array
                  items:
                    anyOf:
                      - type:
                          - string
                          - number
                          - boolean
                      - type: object
                        additionalProperties:
                          type:
                            - string
                            - number
                            - boolean
                            - "null"
                catalogue:
                  description: "In place of `candidates`: a dataset with the factor's column,
                    which may list levels that the fit has not seen."
                  type: string
                filter:
                  description: For each column, the labels to keep, or a range with its ends
                    included. The columns are the catalogue's or the levels'
                    attributes, and a missing value does not pass.
                  type: object
                  propertyNames:
                    type: string
                  additionalProperties:
                    anyOf:
                      - type: array
                        items:
                          type:
                            - string
                            - number
                            - boolean
                      - type: object
                        properties:
                          min:
                            type: number
                          max:
                            type: number
                        additionalProperties: false
                history:
                  description: One user's rows, with their response, that the fit has not seen.
                    The user's effects are drawn again given them, and nothing
                    is stored.
                  maxItems: 1000
                  type: array
                  items:
                    type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                exclude:
                  default: []
                  type: array
                  items:
                    type:
                      - string
                      - number
                      - boolean
                excludeSeen:
                  description: Leaves out the levels that shared a training row with the context's
                    level of the largest other factor, or of the one named, and
                    those in `history`.
                  type:
                    - boolean
                    - string
                strategy:
                  default: mean
                  type: string
                  enum:
                    - mean
                    - lowerBound
                    - upperBound
                    - thompson
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
                limit:
                  default: 10
                  type: integer
                  minimum: 1
                  maximum: 100000
                seed:
                  description: For `thompson`. Drawn and reported if none is given.
                  type: integer
                  minimum: -9007199254740991
                  maximum: 9007199254740991
              required:
                - factor
              additionalProperties: false
            example:
              factor: item
              context:
                user: a
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Ranking"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/comparisons:
    post:
      operationId: compareOfModel
      summary: Compare levels
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                factor:
                  type: string
                levels:
                  minItems: 2
                  maxItems: 100
                  type: array
                  items:
                    type:
                      - string
                      - number
                      - boolean
                coefficient:
                  description: The factor's first by default.
                  type: string
                total:
                  description: Adds the effects of the levels that these are nested in.
                  type: boolean
                at:
                  description: "The covariates' values at which to count the levels' slopes, such
                    as `{day: 19}`, and the level for which to count a latent
                    term, such as `{user: 7}`."
                  type: object
                  additionalProperties:
                    type:
                      - string
                      - number
                      - boolean
                      - "null"
                interval:
                  default: 0.9
                  description: The probability inside each interval.
                  type: number
                  exclusiveMinimum: 0
                  maximum: 0.9999
              required:
                - factor
                - levels
              additionalProperties: false
            example:
              factor: item
              levels:
                - x
                - y
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Comparison"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/similar:
    post:
      operationId: findSimilarOfModel
      summary: Find the levels that are most like one
      tags: *a5
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                factor:
                  type: string
                  description: One of the two in the latent term.
                level:
                  type:
                    - string
                    - number
                    - boolean
                filter:
                  description: For each column, the labels to keep, or a range with its ends
                    included. The columns are the catalogue's or the levels'
                    attributes, and a missing value does not pass.
                  type: object
                  propertyNames:
                    type: string
                  additionalProperties:
                    anyOf:
                      - type: array
                        items:
                          type:
                            - string
                            - number
                            - boolean
                      - type: object
                        properties:
                          min:
                            type: number
                          max:
                            type: number
                        additionalProperties: false
                limit:
                  default: 10
                  type: integer
                  minimum: 1
                  maximum: 1000
              required:
                - factor
                - level
              additionalProperties: false
            example:
              factor: item
              level: x
      parameters:
        - schema:
            type: string
          in: path
          name: name
          required: true
      responses:
        "200":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Neighbours"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
  /v1/models/{name}/observations:
    post:
      operationId: addObservations
      summary: Add rows to it
      tags: *a9
      description: The body is a file as for a dataset, with the model's columns. The
        next refit uses the rows.
      requestBody:
        required: true
        content:
          text/csv:
            schema:
              type: string
            example: |
              user,item,y
              a,x,4
              a,y,3
              b,x,2
              b,y,1
              c,x,5
              c,y,3
          application/json:
            schema:
              description: An array of row objects, or an object of column arrays.
              anyOf:
                - type: array
                  items:
                    type: object
                    additionalProperties:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
                - type: object
                  additionalProperties:
                    type: array
                    items:
                      type:
                        - string
                        - number
                        - boolean
                        - "null"
          application/octet-stream:
            schema:
              type: string
              format: binary
          multipart/form-data:
            schema:
              type: object
              properties:
                file:
                  type: string
                  format: binary
              required:
                - file
      parameters:
        - schema:
            type: string
            enum:
              - csv
              - json
          in: query
          name: format
          required: false
          description: "`csv` covers any delimiter, and `json` covers JSON Lines."
        - schema:
            type: string
            maxLength: 40
          in: query
          name: encoding
          required: false
          description: Such as `utf-8`, `utf-16le` or `windows-1252`.
        - schema:
            type: string
            pattern: ^(?:tab|space|::| +|[^"\r\n\ufeff])$
          in: query
          name: delimiter
          required: false
          description: One character, `::`, `tab`, or `space` for runs of spaces.
        - schema:
            type: string
            enum:
              - point
              - comma
          in: query
          name: decimal
          required: false
        - schema:
            type: string
            maxLength: 100
          in: query
          name: sheet
          required: false
          description: The worksheet, where a workbook has several.
        - schema:
            type: string
            maxLength: 500
          in: query
          name: table
          required: false
          description: The file of a zip archive, or the member of a JSON object, where
            there are several.
        - schema:
            anyOf:
              - type: string
              - type: array
                items:
                  type: string
          in: query
          name: columns
          required: false
          description: "The names, for a file with no header: separated by commas, or each
            by itself."
        - schema:
            type: integer
            minimum: 0
            maximum: 10000
          in: query
          name: skip
          required: false
          description: The number of lines above the header.
        - schema:
            anyOf:
              - type: string
              - type: array
                items:
                  type: string
          in: query
          name: missing
          required: false
          description: The cells that mean "no value", besides empty ones. It replaces the
            default list.
        - schema:
            type: string
          in: path
          name: name
          required: true
        - schema:
            type: string
            minLength: 1
            maxLength: 255
          in: header
          name: idempotency-key
          required: false
          description: A repeat with the same key gets the first answer. The same key with
            another body is refused.
      responses:
        "201":
          description: Default Response
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Observations"
        4XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
        5XX:
          description: What went wrong.
          content:
            application/problem+json:
              schema:
                $ref: "#/components/schemas/Problem"
servers:
  - url: /
security:
  - key: []
  - {}
