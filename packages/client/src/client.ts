// The routes of the API as methods. Every type comes from the contract's schemas.
import type * as api from '@crosshatch/contract';
import { runJob, waitForJob, type Succeeded, type WaitOptions } from './jobs.js';
import { Transport, type ClientOptions } from './transport.js';

type Abortable = { signal?: AbortSignal };
type Paging = { limit?: number; cursor?: string };

/** A file's content, or rows or columns as in JSON. */
type Upload = Blob | Uint8Array | string | object;

const escape = encodeURIComponent;
const DATASETS = '/v1/datasets';
const FITS = '/v1/fits';
const MODELS = '/v1/models';
const CROSS_VALIDATIONS = '/v1/cross-validations';
const BATCHES = '/v1/batch-rankings';
const MIXING_ANALYSES = '/v1/mixing-analyses';

/** What can be asked of a fit, or of the current version of a named model. */
export class FitQueries {
  constructor(
    private readonly transport: Transport,
    private readonly path: string,
  ) {}

  effects(factor: string, query: Partial<api.EffectsQuery> = {}, options?: Abortable): Promise<api.Effects> {
    return this.transport.json('GET', `${this.path}/effects/${escape(factor)}`, { query, ...options });
  }

  draws(variables?: readonly string[], options?: Abortable): Promise<Record<string, number[]>> {
    return this.transport.json('GET', `${this.path}/draws`, { query: { variables }, ...options });
  }

  /** The draws of the parameters, or with a factor its effects. */
  async csv(factor?: string, options?: Abortable): Promise<Blob> {
    const table = factor === undefined ? 'draws' : `effects/${escape(factor)}`;
    return (
      await this.transport.send('GET', `${this.path}/${table}`, { headers: { accept: 'text/csv' }, ...options })
    ).blob();
  }

  predict(body: api.Input<typeof api.PredictionRequest>, options?: Abortable): Promise<api.Predictions> {
    return this.transport.json('POST', `${this.path}/predictions`, { body, ...options });
  }

  rank(body: api.Input<typeof api.RankingRequest>, options?: Abortable): Promise<api.Ranking> {
    return this.transport.json('POST', `${this.path}/rankings`, { body, ...options });
  }

  compare(body: api.Input<typeof api.ComparisonRequest>, options?: Abortable): Promise<api.Comparison> {
    return this.transport.json('POST', `${this.path}/comparisons`, { body, ...options });
  }

  similar(body: api.Input<typeof api.SimilarityRequest>, options?: Abortable): Promise<api.Neighbours> {
    return this.transport.json('POST', `${this.path}/similar`, { body, ...options });
  }

  means(body: api.Input<typeof api.MeansRequest>, options?: Abortable): Promise<api.Means> {
    return this.transport.json('POST', `${this.path}/means`, { body, ...options });
  }

  evaluate(body: api.Input<typeof api.EvaluationRequest>, options?: Abortable): Promise<api.Evaluation> {
    return this.transport.json('POST', `${this.path}/evaluations`, { body, ...options });
  }

  replications(options?: Abortable): Promise<api.Replication> {
    return this.transport.json('GET', `${this.path}/replications`, options);
  }
}

export class Crosshatch {
  private readonly transport: Transport;

  constructor(url: string, options: ClientOptions = {}) {
    this.transport = new Transport(url, options);
  }

  /** Every item of a list, page after page: `client.all((page) => client.listFits(page))`. */
  async *all<Item>(list: (page: { cursor?: string }) => Promise<api.Page<Item>>): AsyncGenerator<Item> {
    for (let cursor: string | null | undefined; cursor !== null;) {
      const page = await list({ cursor });
      yield* page.items;
      cursor = page.nextCursor;
    }
  }

  upload(body: Upload, { signal, ...query }: api.Input<typeof api.UploadQuery> & Abortable = {}): Promise<api.Dataset> {
    return this.transport.json('POST', DATASETS, { body, query, signal });
  }

  async exampleTable(): Promise<Blob> {
    return (await this.transport.send('GET', '/v1/examples/ratings.csv')).blob();
  }

  getDataset(id: string): Promise<api.Dataset> {
    return this.transport.json('GET', `${DATASETS}/${escape(id)}`);
  }

  listDatasets(query?: Paging): Promise<api.Page<api.Dataset>> {
    return this.transport.json('GET', DATASETS, { query });
  }

  async deleteDataset(id: string): Promise<void> {
    await this.transport.send('DELETE', `${DATASETS}/${escape(id)}`);
  }

  startFit(body: api.FitRequest, options?: Abortable): Promise<api.Fit> {
    return this.transport.json('POST', FITS, { body, ...options });
  }

  getFit(id: string, options?: Abortable): Promise<api.Fit> {
    return this.transport.json('GET', `${FITS}/${escape(id)}`, options);
  }

  /** Resolves with the job once it has ended, however that was. Aborting stops the waiting and not the job. */
  waitForFit(id: string, options: WaitOptions = {}): Promise<api.Fit> {
    return waitForJob(this.transport, FITS, id, options);
  }

  /** Starts a fit and waits for its result. Rejects if it fails, and cancels it if aborted. Check `result.converged`. */
  fit(request: api.FitRequest, options: WaitOptions = {}): Promise<Succeeded<api.Fit>> {
    return runJob(this.transport, { path: FITS, name: 'fit' }, request, options);
  }

  listFits(query?: Paging): Promise<api.Page<api.Fit>> {
    return this.transport.json('GET', FITS, { query });
  }

  cancelFit(id: string): Promise<api.Fit> {
    return this.transport.json('POST', `${FITS}/${escape(id)}/cancel`);
  }

  async deleteFit(id: string): Promise<void> {
    await this.transport.send('DELETE', `${FITS}/${escape(id)}`);
  }

  /** The messages to its webhook, each with its attempts. */
  listFitDeliveries(id: string, query?: Paging): Promise<api.Page<api.Delivery>> {
    return this.transport.json('GET', `${FITS}/${escape(id)}/deliveries`, { query });
  }

  startCrossValidation(body: api.CrossValidationRequest, options?: Abortable): Promise<api.CrossValidation> {
    return this.transport.json('POST', CROSS_VALIDATIONS, { body, ...options });
  }

  getCrossValidation(id: string, options?: Abortable): Promise<api.CrossValidation> {
    return this.transport.json('GET', `${CROSS_VALIDATIONS}/${escape(id)}`, options);
  }

  waitForCrossValidation(id: string, options: WaitOptions<api.CrossValidation> = {}): Promise<api.CrossValidation> {
    return waitForJob(this.transport, CROSS_VALIDATIONS, id, options);
  }

  /** Scores fits by leaving each row out, and waits for the result. Rejects if it fails, and cancels it if aborted. */
  crossValidate(
    request: api.CrossValidationRequest,
    options: WaitOptions<api.CrossValidation> = {},
  ): Promise<Succeeded<api.CrossValidation>> {
    return runJob(this.transport, { path: CROSS_VALIDATIONS, name: 'cross-validation' }, request, options);
  }

  listCrossValidations(query?: Paging): Promise<api.Page<api.CrossValidation>> {
    return this.transport.json('GET', CROSS_VALIDATIONS, { query });
  }

  cancelCrossValidation(id: string): Promise<api.CrossValidation> {
    return this.transport.json('POST', `${CROSS_VALIDATIONS}/${escape(id)}/cancel`);
  }

  async deleteCrossValidation(id: string): Promise<void> {
    await this.transport.send('DELETE', `${CROSS_VALIDATIONS}/${escape(id)}`);
  }

  startBatchRanking(body: api.Input<typeof api.BatchRankingRequest>, options?: Abortable): Promise<api.BatchRanking> {
    return this.transport.json('POST', BATCHES, { body, ...options });
  }

  getBatchRanking(id: string, options?: Abortable): Promise<api.BatchRanking> {
    return this.transport.json('GET', `${BATCHES}/${escape(id)}`, options);
  }

  waitForBatchRanking(id: string, options: WaitOptions<api.BatchRanking> = {}): Promise<api.BatchRanking> {
    return waitForJob(this.transport, BATCHES, id, options);
  }

  /** Ranks for every user, and waits until that is done. Rejects if it fails, and cancels it if aborted. */
  rankInBatch(
    request: api.Input<typeof api.BatchRankingRequest>,
    options: WaitOptions<api.BatchRanking> = {},
  ): Promise<Succeeded<api.BatchRanking>> {
    return runJob(this.transport, { path: BATCHES, name: 'batch ranking' }, request, options);
  }

  /** The CSV is the response's body, which has been read whole. */
  batchRankingItems(id: string, options?: Abortable): Promise<Response> {
    return this.transport.send('GET', `${BATCHES}/${escape(id)}/items`, {
      headers: { accept: 'text/csv' },
      ...options,
    });
  }

  listBatchRankings(query?: Paging): Promise<api.Page<api.BatchRanking>> {
    return this.transport.json('GET', BATCHES, { query });
  }

  cancelBatchRanking(id: string): Promise<api.BatchRanking> {
    return this.transport.json('POST', `${BATCHES}/${escape(id)}/cancel`);
  }

  async deleteBatchRanking(id: string): Promise<void> {
    await this.transport.send('DELETE', `${BATCHES}/${escape(id)}`);
  }

  startMixingAnalysis(body: api.MixingRequest, options?: Abortable): Promise<api.MixingAnalysis> {
    return this.transport.json('POST', MIXING_ANALYSES, { body, ...options });
  }

  getMixingAnalysis(id: string, options?: Abortable): Promise<api.MixingAnalysis> {
    return this.transport.json('GET', `${MIXING_ANALYSES}/${escape(id)}`, options);
  }

  waitForMixingAnalysis(id: string, options: WaitOptions<api.MixingAnalysis> = {}): Promise<api.MixingAnalysis> {
    return waitForJob(this.transport, MIXING_ANALYSES, id, options);
  }

  /** Finds how fast each sampler converges on a table, and waits. Rejects if it fails, and cancels it if aborted. */
  analyseMixing(
    request: api.MixingRequest,
    options: WaitOptions<api.MixingAnalysis> = {},
  ): Promise<Succeeded<api.MixingAnalysis>> {
    return runJob(this.transport, { path: MIXING_ANALYSES, name: 'mixing analysis' }, request, options);
  }

  listMixingAnalyses(query?: Paging): Promise<api.Page<api.MixingAnalysis>> {
    return this.transport.json('GET', MIXING_ANALYSES, { query });
  }

  cancelMixingAnalysis(id: string): Promise<api.MixingAnalysis> {
    return this.transport.json('POST', `${MIXING_ANALYSES}/${escape(id)}/cancel`);
  }

  async deleteMixingAnalysis(id: string): Promise<void> {
    await this.transport.send('DELETE', `${MIXING_ANALYSES}/${escape(id)}`);
  }

  useFit(id: string): FitQueries {
    return new FitQueries(this.transport, `${FITS}/${escape(id)}`);
  }

  useModel(name: string): FitQueries {
    return new FitQueries(this.transport, `${MODELS}/${escape(name)}`);
  }

  putModel(name: string, body: api.Input<typeof api.ModelDefinition>): Promise<api.NamedModel> {
    return this.transport.json('PUT', `${MODELS}/${escape(name)}`, { body });
  }

  getModel(name: string): Promise<api.NamedModel> {
    return this.transport.json('GET', `${MODELS}/${escape(name)}`);
  }

  listModels(query?: Paging): Promise<api.Page<api.NamedModel>> {
    return this.transport.json('GET', MODELS, { query });
  }

  async deleteModel(name: string): Promise<void> {
    await this.transport.send('DELETE', `${MODELS}/${escape(name)}`);
  }

  addObservations(
    name: string,
    body: Upload,
    { signal, ...query }: api.FileOptions & Abortable = {},
  ): Promise<api.Observations> {
    return this.transport.json('POST', `${MODELS}/${escape(name)}/observations`, { body, query, signal });
  }

  refit(name: string): Promise<api.Fit> {
    return this.transport.json('POST', `${MODELS}/${escape(name)}/refits`);
  }

  listVersions(name: string, query?: Paging): Promise<api.Page<api.Version>> {
    return this.transport.json('GET', `${MODELS}/${escape(name)}/versions`, { query });
  }

  /** The messages to its webhook, each with its attempts. */
  listModelDeliveries(name: string, query?: Paging): Promise<api.Page<api.Delivery>> {
    return this.transport.json('GET', `${MODELS}/${escape(name)}/deliveries`, { query });
  }

  setCurrent(name: string, body: api.Input<typeof api.CurrentRequest>): Promise<api.NamedModel> {
    return this.transport.json('PUT', `${MODELS}/${escape(name)}/current`, { body });
  }
}
