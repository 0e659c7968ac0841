// The parts of a workbook around its sheets (ECMA-376, SpreadsheetML).
import { XML_DECLARATION, xmlAttribute } from '../xml-text.js';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const CONTENT = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
export const MAIN_NAMESPACE = `${SCHEMAS}/spreadsheetml/2006/main`;

/** Indexes into `cellXfs` below. */
export enum Style {
  Header = 1,
  /** Shows every digit, where the general format would switch to an exponent. */
  Integer,
  Timestamp,
  /** The text format, so that text stays text when the cell is edited. */
  Text,
}

const FONT = '<sz val="11"/><name val="Calibri"/><family val="2"/>';
const cellFormat = (numberFormat: number, font = 0): string =>
  `<xf numFmtId="${numberFormat}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;

const STYLES = [
  `<styleSheet xmlns="${MAIN_NAMESPACE}">`,
  '<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy\\-mm\\-dd\\ hh:mm:ss"/></numFmts>',
  `<fonts count="2"><font>${FONT}</font><font><b/>${FONT}</font></fonts>`,
  '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>',
  '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>',
  '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>',
  `<cellXfs count="5">${cellFormat(0)}${cellFormat(49, 1)}${cellFormat(1)}${cellFormat(164)}${cellFormat(49)}</cellXfs>`,
  '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
  '</styleSheet>',
].join('');

function relationships(targets: readonly (readonly [type: string, path: string])[]): string {
  const items = targets.map(
    ([type, path], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${path}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

/** From the folder `xl`. */
export const sheetPath = (index: number): string => `worksheets/sheet${index + 1}.xml`;

/** Every file of the archive but the sheets. */
export function workbookParts(sheetNames: readonly string[]): [path: string, xml: string][] {
  const override = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="${CONTENT}.${type}+xml"/>`;
  const types = [
    `<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    override('workbook.xml', 'sheet.main'),
    override('styles.xml', 'styles'),
    ...sheetNames.map((_, index) => override(sheetPath(index), 'worksheet')),
    '</Types>',
  ];
  const workbook = [
    `<workbook xmlns="${MAIN_NAMESPACE}" xmlns:r="${RELATIONS}"><workbookPr/><bookViews><workbookView/></bookViews><sheets>`,
    ...sheetNames.map(
      (name, index) => `<sheet name="${xmlAttribute(name)}" sheetId="${index + 1}" r:id="rId${index + 1}"/>`,
    ),
    '</sheets></workbook>',
  ];
  const sheets = sheetNames.map((_, index) => ['worksheet', sheetPath(index)] as const);
  return Object.entries({
    '[Content_Types].xml': types.join(''),
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': workbook.join(''),
    'xl/_rels/workbook.xml.rels': relationships([...sheets, ['styles', 'styles.xml']]),
    'xl/styles.xml': STYLES,
  }).map(([path, xml]) => [path, XML_DECLARATION + xml]);
}
