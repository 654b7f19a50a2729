import { basename } from 'node:path';
import { formatBriefDuration } from '../../common/duration';
import type { Location } from '../../common/errors';
import { formatBytes, formatCount } from '../../common/quantities';
import type { Finding, Report, ReportedPlace, ReportedQuery } from '../../runs/report/report';
import { describePlace } from '../../runner/data/place';
import {
  CUT_NOTE,
  describeCost,
  describeOutline,
  FINDING_TITLES,
  remarkOn,
  timelineOf,
} from '../../runs/report/words';
import { html, type Html } from './html';

/** More plans than this are easier to find when folded. */
const OPEN_PLANS = 3;
const THINNEST_BAR = 0.005;

type Link = (location: Location | undefined) => Html | undefined;

/** A button with the action "open" gives the index of its place in `locations`, and "preview" that of an input or output. */
export function reportPage(report: Report, title: string): { body: Html; locations: Location[] } {
  const { findings, queries, stages, mode, target } = report;
  const locations: Location[] = [];
  const link: Link = (location) =>
    location &&
    html`<button class="link" data-action="open" data-index="${locations.push(location) - 1}">
      ${basename(location.file)}:${location.line}
    </button>`;
  const none = (text: string): Html => html`<p class="quiet">${text}</p>`;
  const body = html`<main>
    <h1>${title}</h1>
    <p class="quiet">${describeOutline(report)} · ${mode} on ${target}</p>
    ${report.isCut && none(CUT_NOTE)}
    <h2>Findings</h2>
    ${
      findings.length > 0
        ? html`<ul class="findings">
            ${findings.map((finding) => findingItem(finding, link))}
          </ul>`
        : none('No skew, spill, tiny tasks or files, cartesian join or repeated scan.')
    }
    ${placeList('Inputs', report.inputs)} ${placeList('Outputs', report.outputs)}
    <h2>Stages</h2>
    ${stages.length > 0 ? timeline(report) : none('The run needed no tasks.')}
    <h2>Queries</h2>
    ${queries.map((query) => querySection(query, link, queries.length <= OPEN_PLANS))}
  </main>`;
  return { body, locations };
}

function placeList(title: string, places: ReportedPlace[]): Html | false {
  const items = places.map(
    (place) =>
      html`<p>
        <button class="link path" data-action="preview" data-index="${place.index}" title="Preview Data">
          ${place.place}
        </button>
        <span class="quiet"
          >${describePlace(place)}${place.whyNotKept && ` · not kept, because ${place.whyNotKept}`}</span
        >
      </p>`,
  );
  return (
    places.length > 0 &&
    html`<h2>${title}</h2>
      ${items}`
  );
}

function findingItem({ kind, message, remedy, location }: Finding, link: Link): Html {
  return html`<li>
    <strong>${FINDING_TITLES[kind]}</strong> ${link(location)}
    <p>${message}</p>
    <p class="quiet">${remedy}</p>
  </li>`;
}

function timeline({ stages }: Report): Html {
  const bytes = (count: number): string => (count > 0 ? formatBytes(count) : '');
  const hasSpill = stages.some(({ spillBytes }) => spillBytes > 0);
  const rows = timelineOf(stages).map(({ stage, from, to }) => {
    const width = Math.max(to - from, THINNEST_BAR);
    return html`<tr>
      <th scope="row">${stage.id}: ${stage.name}${remarkOn(stage)}</th>
      <td class="timeline">
        <svg
          viewBox="0 0 1 1"
          preserveAspectRatio="none"
          role="img"
          aria-label="Starts ${formatBriefDuration(stage.startMs)} into the run"
        >
          <rect class="${stage.state}" x="${Math.min(from, 1 - width)}" width="${width}" height="1" />
        </svg>
      </td>
      <td class="number">${formatBriefDuration(stage.durationMs)}</td>
      <td class="number">${formatCount(stage.tasks)}</td>
      <td class="number">${bytes(stage.shuffleWriteBytes)}</td>
      ${hasSpill && html`<td class="number">${bytes(stage.spillBytes)}</td>`}
    </tr>`;
  });
  const numbers = ['Time', 'Tasks', 'Shuffle', ...(hasSpill ? ['Spill'] : [])];
  return html`<table aria-label="Stages">
    <thead>
      <tr>
        <th scope="col">Stage</th>
        <th scope="col">Timeline</th>
        ${numbers.map((name) => html`<th scope="col" class="number">${name}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows}
    </tbody>
  </table>`;
}

function querySection(query: ReportedQuery, link: Link, isOpen: boolean): Html {
  const { name, location, plan } = query;
  return html`<section>
    <h3>${location ? html`${name.split(' at ', 1)[0]} at ${link(location)}` : name}${remarkOn(query)}</h3>
    <p>${describeCost(query)}</p>
    ${
      plan &&
      html`<details ${isOpen && 'open'}>
        <summary>Physical plan</summary>
        <pre tabindex="0">${plan}</pre>
      </details>`
    }
  </section>`;
}
