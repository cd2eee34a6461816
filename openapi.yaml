openapi: 3.1.0
info:
  title: Crosshatch
  version: "1"
  description: Bayesian crossed random effects models over HTTP.
components:
  schemas:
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
                description: Null beyond two million.
              missing:
                type: integer
                minimum: -9007199254740991
                maximum: 9007199254740991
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
      required:
        - model
      additionalProperties: false
    FitResult:
      type: object
      properties:
        converged:
          type: boolean
          description: Do not use the numbers when this is false; the warnings say why.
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
        - rowsUsed
        - rowsDropped
        - model
        - sampler
        - timing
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
          description: In lme4 syntax, such as `y ~ 1 + (1 | user) + (1 | item)`.
          type: string
          maxLength: 10000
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
            - bernoulli
            - binomial
            - poisson
            - negbinomial
            - cumulative
        link:
          type: string
          enum:
            - identity
            - logit
            - probit
            - log
        weights:
          description: "Precision weights: a row's variance is sigma² / weight."
          type: string
          minLength: 1
          maxLength: 1000
        trials:
          description: The number of trials, for the binomial family.
          type: string
          minLength: 1
          maxLength: 1000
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
    ModelInput:
      type: object
      properties:
        formula:
          description: In lme4 syntax, such as `y ~ 1 + (1 | user) + (1 | item)`.
          type: string
          maxLength: 10000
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
            - bernoulli
            - binomial
            - poisson
            - negbinomial
            - cumulative
        link:
          type: string
          enum:
            - identity
            - logit
            - probit
            - log
        weights:
          description: "Precision weights: a row's variance is sigma² / weight."
          type: string
          minLength: 1
          maxLength: 1000
        trials:
          description: The number of trials, for the binomial family.
          type: string
          minLength: 1
          maxLength: 1000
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
      summary: Whether storage can be reached
      tags: *a1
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
              additionalProperties: false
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
            pattern: ^(?:tab|[^"\r\n\ufeff])$
          in: query
          name: delimiter
          required: false
        - schema:
            type: string
            enum:
              - point
              - comma
          in: query
          name: decimal
          required: false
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
                required:
                  - items
                  - nextCursor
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
servers:
  - url: /
